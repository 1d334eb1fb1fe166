// Example 10 of Logical Types for Untyped Languages: a test of a path.
function f(p: Pair<any, any>) {
    return is_number(head(p)) ? head(p) + 1 : 7;
}

// $ types --analysis logical
// > f: (p: Pair<unknown, unknown>) => number

// $ check --strict --analysis logical --format short
