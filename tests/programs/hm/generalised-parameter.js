function f(x) { const y = x;
  return y * 2; }
f("a");

// $ run --chapter 1 --format short
// ! Line 2: `*` needs a number on its left, but got the string "a"
// exit 1
