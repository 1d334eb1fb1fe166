const sign = x => x < 0
    ? -1

    : 1;
sign(-5)
sign(5)
if (sign(1) === 1) {
    "positive";
}
else {
    "negative";
}
/* a comment
   of two lines */ `a string
of two lines`;
list(1,
     2);
function unfinished() {

// $ repl --format short
// > undefined
// > -1
// > 1
// > "positive"
// > "a string\nof two lines"
// > [1, [2, null]]
// ! Line 1: the `{` on line 1 is never closed
