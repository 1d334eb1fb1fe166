// An argument is passed as it is once all of them have been evaluated.
const first = (p, ignored) => head(p) * 2;
const p = pair(1, 2);
first(p, set_head(p, "one"));

// $ run --format short
// ! Line 2: `*` needs a number on its left, but got the string "one"
// exit 1
