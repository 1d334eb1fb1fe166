const a = [1, 2, 3]; display(a[4 / 2]); display(a[-0]);
a[3 / 2];

// $ run --format short
// > 3
// > 1
// ! Line 2: an array index must be an integer from 0 to 4294967294, but got 1.5
// exit 1
