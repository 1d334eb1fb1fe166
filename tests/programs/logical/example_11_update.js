// Example 11 of Logical Types for Untyped Languages: tests of its paths narrow a pair.
function g(p: Pair<number, number>): number {
    return head(p) + tail(p);
}
function f(p: Pair<any, any>) {
    return is_number(head(p)) && is_number(tail(p)) ? g(p) : "no";
}

// $ types --analysis logical
// > g: (p: Pair<number, number>) => number
// > f: (p: Pair<unknown, unknown>) => number | "no"

// $ check --strict --analysis logical --format short
