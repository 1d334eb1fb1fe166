// The tag of a parse tree says what follows it, so no cast is left.
function count_names(tree) {
    const tag = head(tree);
    return tag === "name"
        ? 1
        : tag === "binary_operator_combination"
        ? count_names(head(tail(tail(tree)))) + count_names(head(tail(tail(tail(tree)))))
        : tag === "application"
        ? accumulate((x, n) => count_names(x) + n, 0, pair(head(tail(tree)), head(tail(tail(tree)))))
        : 0;
}
count_names(parse("f(x + 1, y);"));

// $ check --strict --analysis soft

// $ run
// > 3
