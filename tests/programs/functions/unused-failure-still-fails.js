function f(x) { const unused = x * 2;
  return 0; }
display(f(1)); f("s");

// $ run --format short
// > 0
// exit 1
