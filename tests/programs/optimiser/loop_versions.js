// Loops whose bounds are checked once, or whose rounds run in vectors, and the cases that must not be.
const count = (n, item) => { const a = []; for (let i = 0; i < n; i = i + 1) { a[i] = item(i); } return a; };
function scale(to, from, n, shift) {
    for (let i = 0; i < n; i = i + 1) { to[i + shift] = from[i] * 2 + 0.5; }
    return to;
}
function reverse_part(a, low, high) {
    while (low < high) { const t = a[low]; a[low] = a[high]; a[high] = t; low = low + 1; high = high - 1; }
    return a;
}
function extend(a) {
    for (let i = 1; i < array_length(a); i = i + 1) { if (i < 6) { a[i + 1] = a[i] + a[i - 1]; } }
    return a;
}
function copy(to, from, n) {
    for (let i = 0; i < n; i = i + 1) { to[i] = from[i]; }
    return to;
}
const halves = count(9, i => i / 2);
display(scale(count(9, i => 0), halves, 9, 0));
display(scale(halves, halves, 8, 1));
display(scale([], halves, 5, 2));
display(reverse_part([1, 2, 3, 4], 0, 3));
display(reverse_part([1, 2, 3, 4], 1, 5));
display(extend([1, 1]));
display(copy(count(11, i => i / 4), [true, undefined, 0.5, null, -0, NaN, 6, 7, 8, 9], 11));

const spoilt = count(9, i => i + 0.5);
spoilt[5] = undefined;
for (let i = 0; i < 9; i = i + 1) { spoilt[i] = spoilt[i] + 1; }

// $ run --format short
// > [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5]
// > [0, 0.5, 1.5, 3.5, 7.5, 15.5, 31.5, 63.5, 127.5]
// > [undefined, undefined, 0.5, 1.5, 3.5, 7.5, 15.5]
// > [4, 3, 2, 1]
// > [1, undefined, undefined, 4, 3, 2]
// > [1, 1, 2, 3, 5, 8, 13]
// > [true, undefined, 0.5, null, 0, NaN, 6, 7, 8, 9, undefined]
// ! Line 30: `+` needs a number or a string on its left, but got undefined (an element that was never assigned is `undefined`)
// exit 1
