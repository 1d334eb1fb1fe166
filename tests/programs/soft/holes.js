// A hole, and an index past the end, read as `undefined`.
const show = x => is_undefined(x) ? "none" : x + 1;
const a = [1];
a[3] = 2;
const long = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17];
long[20] = 5;
display(list(show(a[0]), show(a[1]), show(a[3]), show(long[17]), show(long[18]), show(long[20])));
const third = (x, y, z, w) => show(z);
display(third(...a));
const second = (...xs) => show(xs[1]);
display(list(second(1), second(1, 2), second(...[1]), second(...a)));
a[2] * 2;

// $ run --format short
// > [2, ["none", [3, [18, ["none", [6, null]]]]]]
// > "none"
// > ["none", [3, ["none", ["none", null]]]]
// ! Line 12: `*` needs a number on its left, but got undefined (an element that was never assigned is `undefined`)
// exit 1
