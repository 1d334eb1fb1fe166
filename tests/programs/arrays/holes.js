const a = []; a[3] = 1; display(a); display(array_length(a)); display(a[1]); display(a[100]);
const b = [1.5, 2.5]; b[1] = "s"; b[2] = null; display(b); const n = [1, 2, 3]; let sum = 0;
for (let i = 0; i <= 3; i = i + 1) {
  sum = sum + n[i]; }

// $ run --format short
// > [undefined, undefined, undefined, 1]
// > 4
// > undefined
// > undefined
// > [1.5, "s", null]
// ! Line 4: `+` needs a number on its right, as on its left, but got undefined (an element that was never assigned is `undefined`)
// exit 1
