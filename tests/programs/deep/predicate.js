// A claim is checked on each return, a tail call among them.
function is_numbers(xs: unknown): xs is List<number> {
    return is_null(xs) || is_pair(xs) && is_number(head(xs)) && is_numbers(tail(xs));
}
function is_small(x: unknown): implies x is number {
    return x === 1 || x === "1";
}
display(list(is_numbers(list(1, 2)), is_numbers(list(1, "a")), is_small(1), is_small(2)));
is_small("1");

// $ run --annotations deep --variant extended --format short
// > [true, [false, [true, [false, null]]]]
// ! Line 6: a predicate must keep to `implies x is number`, but it wrongly returned true
// exit 1
