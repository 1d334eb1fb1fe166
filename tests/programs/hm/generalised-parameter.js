function f(x) { const y = x;
  return y * 2; }
f("a");

// $ run --chapter 1 --format short
// exit 1
