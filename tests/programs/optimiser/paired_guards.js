// One comparison checks both operands. NaN passes, and the left one is blamed first.
function product(a, i, j) {
    return a[i] *
           a[j];
}
const a = [2, NaN, 3];
for (let i = 0; i < 3; i = i + 1) {
    display(product(a, i, 2 - i));
}
product(a, 1, array_length(a));

// $ run --format short
// > 6
// > NaN
// > 6
// ! Line 3: `*` needs a number on its right, but got undefined (an element that was never assigned is `undefined`)
// exit 1
