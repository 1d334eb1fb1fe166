// Example 4 of Logical Types for Untyped Languages: `||` gives a union.
function take(x: string | number): number {
    return 0;
}
function f(x: any) {
    return is_number(x) || is_string(x) ? take(x) : 0;
}

// $ types --analysis logical
// > take: (x: number | string) => number
// > f: (x: unknown) => number

// $ check --strict --analysis logical --format short
