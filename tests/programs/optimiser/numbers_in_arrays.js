// An element that is read as a double may be NaN, a hole, far away, or beyond the end.
function doubled(a, i) {
    return a[i] * 2;
}
function copy(a, from, to) {
    a[to] = a[from];
    return a[to] === undefined ? "nothing" : a[to] + 1;
}
const a = [1.5, NaN, -0];
a[5] = 4;
a[4000000000] = 8;
display(list(doubled(a, 0), doubled(a, 1), 1 / doubled(a, 2), doubled(a, 5), doubled(a, 4000000000)));
display(list(copy(a, 3, 0), copy(a, 1, 3), copy(a, 4000000000, 4), copy(a, 99, 6)));
doubled(a, 0);

// $ run --format short
// > [3, [NaN, [-Infinity, [8, [16, null]]]]]
// > ["nothing", [NaN, [9, ["nothing", null]]]]
// ! Line 3: `*` needs a number on its left, but got undefined (an element that was never assigned is `undefined`)
// exit 1
