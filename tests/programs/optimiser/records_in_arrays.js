// A small index goes unchecked only once its element is known to exist.
function bump(a, i) {
    if (a[2] !== undefined) {
        a[1] = a[2] + 1;
    }
    a[i % 3] = a[0];
    a[1] = a[1];
    a[6] = a[3];
    return a[5];
}
function step(body) {
    for (let k = 0; k < 3; k = k + 1) {
        body[k] = body[k] + body[k + 2];
    }
    return body;
}
const arrays = [[], [1], [1, 2, 3], pair(1, 2), [1, 2, 3, 4, 5, 6]];
for (let i = 0; i < 5; i = i + 1) {
    display(bump(arrays[i], i));
    display(arrays[i]);
}
display(step([1, 2, 3, 4, 5]));
step([1, 2, 3, 4]);

// $ run --format short
// > undefined
// > [undefined, undefined, undefined, undefined, undefined, undefined, undefined]
// > undefined
// > [1, 1, undefined, undefined, undefined, undefined, undefined]
// > undefined
// > [1, 4, 1, undefined, undefined, undefined, undefined]
// > undefined
// > [1, 2, undefined, undefined, undefined, undefined, undefined]
// > 6
// > [1, 1, 3, 4, 5, 6, 4]
// > [4, 6, 8, 4, 5]
// ! Line 13: `+` needs a number on its right, as on its left, but got undefined (an element that was never assigned is `undefined`)
// exit 1
