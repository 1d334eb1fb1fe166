// Example 2 of Logical Types for Untyped Languages: a failed test narrows it too.
function len(s: string): number {
    return s === "" ? 0 : 1;
}
function f(x: string | number) {
    return is_number(x) ? x + 1 : len(x);
}

// $ types --analysis logical
// > len: (s: string) => number
// > f: (x: number | string) => number

// $ check --strict --analysis logical --format short
