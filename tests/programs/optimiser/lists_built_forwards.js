// `pair(x, recurse())` becomes a loop. Effects keep their order, and a failure its line.
function squares(xs) {
    return is_null(xs)
        ? display(null)
        : pair(display(head(xs)) * head(xs), squares(tail(xs)));
}
function count(from, to) {
    return from > to ? "end" : from % 2 === 0 ? count(from + 1, to) : pair(from, count(from + 1, to));
}
display(squares(list(1, 2, 3)));
display(count(0, 6));
display(length(map(x => x, enum_list(1, 30000))));
squares(list(4, "five"));

// $ run --format short
// > 1
// > 2
// > 3
// > null
// > [1, [4, [9, null]]]
// > [1, [3, [5, "end"]]]
// > 30000
// > 4
// > "five"
// ! Line 5: `*` needs a number on its left, but got the string "five"
// exit 1
