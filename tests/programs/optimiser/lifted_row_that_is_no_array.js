// A row that is read before its loop may be short or missing. That fails only if the loop gets to it.
function sum(table, row, from, n) {
    let s = 0;
    for (let j = 0; j < n; j = j + 1) {
        if (j >= from) {
            s = s + table[row][j] + table[row][j + 1];
        }
    }
    return s;
}
function sum_of_rows(table, row, from, n) {
    return row < 0 ? 0 : sum(table, row, from, n) + sum_of_rows(table, row - 1, from, n);
}
const table = [[1, 2, 3, 4], [5, 6, 7, 8]];
table[3] = [1];
display(sum_of_rows(table, 1, 0, 3));
display(sum_of_rows(table, 6, 3, 3));
display(sum_of_rows(table, 2, 1, 3));

// $ run --format short
// > 54
// > 0
// ! Line 6: indexing needs an array, but got undefined (an element that was never assigned is `undefined`)
// exit 1
