// Example 1 of Logical Types for Untyped Languages: a test narrows a variable.
function f(x: any) {
    return is_number(x) ? x + 1 : 0;
}

// $ types --analysis logical
// > f: (x: unknown) => number

// $ check --strict --analysis logical --format short
