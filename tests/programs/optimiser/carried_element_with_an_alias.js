// An element is carried to the next round only if no other name for its array can change it.
function sums(a, n) {
    for (let j = 1; j < n; j = j + 1) {
        a[j] = a[j - 1] + j;
    }
}
function spoiled(a, b, n) {
    for (let j = 1; j < n; j = j + 1) {
        a[j] = a[j - 1] + j;
        b[j] = 0;
    }
}
const a = [1, 1, 1, 1, 1, 1, 1, 1];
const b = [2, 2, 2, 2, 2, 2, 2, 2];
sums(a, 8);
display(a);
spoiled(a, b, 8);
display(a);
spoiled(a, a, 8);
a;

// $ run --format short
// > [1, 2, 4, 7, 11, 16, 22, 29]
// > [1, 2, 4, 7, 11, 16, 22, 29]
// > [1, 0, 0, 0, 0, 0, 0, 0]
