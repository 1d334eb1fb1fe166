const a = [1]; let i = 1; while (true) { display(a[i]);
  i = i - 1; }

// $ run --format short
// > undefined
// > 1
// exit 1
