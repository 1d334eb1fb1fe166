// Example 5 of Logical Types for Untyped Languages: `&&` narrows two variables.
function len(s: string): number {
    return s === "" ? 0 : 1;
}
function f(x: any, y: any) {
    return is_number(x) && is_string(y) ? x + len(y) : 0;
}

// $ types --analysis logical
// > len: (s: string) => number
// > f: (x: unknown, y: unknown) => number

// $ check --strict --analysis logical --format short
