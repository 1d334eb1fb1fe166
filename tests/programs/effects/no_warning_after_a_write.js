// Neither an annotation nor a type of the library outlasts a write through another name.
const spoil = q => set_head(q, "s");
const first = q => head(q);
const p: Pair<number, number> = pair(1, 2);
spoil(p);
display(is_string(first(p)) ? "reached" : "missed");
const kept = filter(q => is_undefined(spoil(q)), list(pair(1, 2)));
is_pair(kept) && is_string(head(head(kept))) ? "reached" : "missed";

// $ check --analysis logical

// $ check --analysis occurrence

// $ run
// > "reached"
// > "reached"
