// A function that is passed on has callers other than those that name it.
const double = x => x * 2;
display(double(1));
map(double, list(2, "three"));

// $ run --format short
// > 2
// ! Line 2: `*` needs a number on its left, but got the string "three"
// exit 1
