// A hole in a packed array fails a comparison, on either side and in either arm.
const which = parse_int(prompt(""), 10);
const small = [5, -127, 7];
const wide = [5, -200, 7];
small[4] = 1;
function least(a, n) {
    let best = 0;
    for (let i = 1; i < n; i = i + 1) {
        if (a[i] < a[best]) {
            best = i;
        }
    }
    return best;
}
function first_below(n) {
    let i = 0;
    while (i < n && wide[i % 3] <= small[i + 2]) {
        i = i + 1;
    }
    return i;
}
function first_above(n) {
    let i = 0;
    while (i < n && small[i] >= -128) {
        i = i + 1;
    }
    return i;
}
display([least(small, 3), first_below(1), first_above(3)]);
which === 0 ? least(small, 5) : which === 1 ? first_below(2) : first_above(5);

// $ run --format short
// < 0
// > [1, 1, 3]
// ! Line 9: `<` needs a number or a string on its left, but got undefined (an element that was never assigned is `undefined`)
// exit 1

// $ run --format short
// < 1
// > [1, 1, 3]
// ! Line 17: `<=` needs a number on its right, as on its left, but got undefined (an element that was never assigned is `undefined`)
// exit 1

// $ run --format short
// < 2
// > [1, 1, 3]
// ! Line 24: `>=` needs a number or a string on its left, but got undefined (an element that was never assigned is `undefined`)
// exit 1
