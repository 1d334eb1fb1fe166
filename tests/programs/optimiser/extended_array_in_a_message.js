// An array gets its final length early only if the loop makes it so long, and no message can tell.
function fill(first, last) {
    const a = ["x"];
    for (let i = first; i <= last; i = i + 1) {
        a[i] = i;
    }
    return a;
}
const lasts = [NaN, -0, 2.5, 6.000001];
for (let k = 0; k < array_length(lasts); k = k + 1) {
    display(fill(k, lasts[k]));
}
const growing = [];
const terms = [1, 2, 3, growing];
let sum = 0;
for (let i = 0; i < 50; i = i + 1) {
    growing[i] = i;
    sum = sum + terms[i];
}

// $ run --format short
// > ["x"]
// > ["x"]
// > ["x", undefined, 2]
// > ["x", undefined, undefined, 3, 4, 5, 6]
// ! Line 18: `+` needs a number on its right, as on its left, but got the array [0, 1, 2, 3]
// exit 1
