function f(x) { const unused = x * 2;
  return 0; }
display(f(1)); f("s");

// $ run --format short
// > 0
// ! Line 1: `*` needs a number on its left, but got the string "s"
// exit 1
