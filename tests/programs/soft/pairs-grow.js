// A pair that is written past its tail stops being one, and an array can become one.
const sort_of = x => is_pair(x) ? "pair" : "other";
const short = [];
display(sort_of(short));
short[0] = 1;
display(sort_of(short));
short[1] = 2;
display(sort_of(short));
const rest = (...xs) => xs;
display(list(sort_of(rest(1)), sort_of(rest(1, 2)), sort_of(rest(...short)), sort_of(rest(0, ...short))));
const p = pair(1, 2);
function grow(a, i) { a[i] = 3; }
if (is_pair(p)) {
    grow(p, 2);
    display(sort_of(p));
    head(p);
}

// $ run --format short
// > "other"
// > "other"
// > "pair"
// > ["other", ["pair", ["pair", ["other", null]]]]
// > "other"
// ! Line 16: `head` needs a pair, but got the array [1, 2, 3]
// exit 1
