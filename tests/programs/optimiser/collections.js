// Pointers in registers, and the elements of arrays, move when a collection comes in a loop.
function churn(rows, n) {
    const first = rows[0];
    let kept = null;
    for (let i = 0; i < n; i = i + 1) {
        const cell = pair(i, [i, () => i]);
        rows[1][i % 4] = cell;
        first[i % 3] = first[i % 3] + head(cell);
        kept = i % 5000 === 0 ? pair(cell, kept) : kept;
    }
    return accumulate((cell, total) => total + tail(cell)[1](), 0, kept);
}
const rows = [[0, 0, 0], []];
display(churn(rows, 20000));
display(rows[0]);
head(rows[1][3]);

// $ run --format short
// > 30000
// > [66663333, 66670000, 66656667]
// > 19999
