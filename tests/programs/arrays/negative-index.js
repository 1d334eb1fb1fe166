const a = [1]; let i = 1; while (true) { display(a[i]);
  i = i - 1; }

// $ run --format short
// > undefined
// > 1
// ! Line 1: an array index must be an integer from 0 to 4294967294, but got -1
// exit 1
