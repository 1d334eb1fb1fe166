// Example 12 of Logical Types for Untyped Languages: a predicate of a path.
function head_is_number(x: Pair<any, any>) {
    return is_number(head(x));
}
function f(p: Pair<any, any>) {
    return head_is_number(p) ? head(p) + 1 : 0;
}

// $ types --analysis logical
// > head_is_number: (x: Pair<unknown, unknown>) => x is Pair<number, unknown>
// > f: (p: Pair<unknown, unknown>) => number

// $ check --strict --analysis logical --format short
