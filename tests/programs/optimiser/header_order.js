// What does not change leaves a loop, but never gets ahead of an effect or of another failure.
function sum(rows, at, n) {
    let total = 0;
    for (let i = 0; i < n; i = i + 1) {
        display(i);
        total = total + array_length(rows[at]);
    }
    return total;
}
display(sum([[1, 2]], 0, 2));
display(sum([[1, 2]], 0.5, 0));
sum([[1, 2]], 0.5, 2);

// $ run --format short
// > 0
// > 1
// > 4
// > 0
// > 0
// ! Line 6: an array index must be an integer from 0 to 4294967294, but got 0.5
// exit 1
