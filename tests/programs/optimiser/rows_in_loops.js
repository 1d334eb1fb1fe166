// A read that is moved out of a loop still fails only if the loop runs, and at its own line.
function row_total(grid, i, n) {
    let total = 0;
    for (let k = 0; k < n; k = k + 1) {
        total = total + grid[i][k];
    }
    return total;
}
const grid = [[1, 2, 3], [4, 5, 6]];
display(row_total(grid, 1, 3));
display(row_total(grid, 7, 0));
row_total(grid, 7, 1);

// $ run --format short
// > 15
// > 0
// ! Line 5: indexing needs an array, but got undefined (an element that was never assigned is `undefined`)
// exit 1
