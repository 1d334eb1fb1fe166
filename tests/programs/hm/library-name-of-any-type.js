const n = display("a");
n * 2;

// $ run --chapter 1 --format short
// > "a"
// ! Line 2: `*` needs a number on its left, but got the string "a"
// exit 1
