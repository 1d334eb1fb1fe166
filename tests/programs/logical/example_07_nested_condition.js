// Example 7 of Logical Types for Untyped Languages: a conditional as a test.
function len(s: string): number {
    return s === "" ? 0 : 1;
}
function f(x: any, y: any) {
    return (is_number(x) ? is_string(y) : false) ? x + len(y) : 0;
}

// $ types --analysis logical
// > len: (s: string) => number
// > f: (x: unknown, y: unknown) => number

// $ check --strict --analysis logical --format short
