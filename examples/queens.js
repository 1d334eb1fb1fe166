// Six queens that do not attack each other, with the list library. `map` and its kin are compiled
// with the program, so they are specialised to the functions that they are given.
function is_safe(column, placed, distance) {
    return is_null(placed) ||
        head(placed) !== column &&
        math_abs(head(placed) - column) !== distance &&
        is_safe(column, tail(placed), distance + 1);
}

function queens(size, rows) {
    const extensions = placed =>
        map(column => pair(column, placed),
            filter(column => is_safe(column, placed, 1), enum_list(1, size)));
    return rows === 0
        ? list(null)
        : accumulate(append, null, map(extensions, queens(size, rows - 1)));
}

const solutions = queens(6, 6);
for_each(display_list, solutions);
length(solutions);

// $ run
// > list(5, 3, 1, 6, 4, 2)
// > list(4, 1, 5, 2, 6, 3)
// > list(3, 6, 2, 5, 1, 4)
// > list(2, 4, 6, 1, 3, 5)
// > 4
