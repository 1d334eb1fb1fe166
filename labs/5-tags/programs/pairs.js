// A pair is whatever has length two now, so this cast looks behind the tag.
// goal: 1
const first = p => head(p);
const p = pair(1, 2);
display(first([1, 2]));
p[2] = 3;
first(p);
