const a = [1, 2, 3]; display(a[4 / 2]); display(a[-0]);
a[3 / 2];

// $ run --format short
// > 3
// > 1
// exit 1
