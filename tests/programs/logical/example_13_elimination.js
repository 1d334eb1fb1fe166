// Example 13 of Logical Types for Untyped Languages: if one side of a failed `&&` holds, the other fails.
function len(s: string): number {
    return s === "" ? 0 : 1;
}
function f(x: any, y: string | boolean) {
    return is_number(x) && is_string(y) ? x + len(y)
        : is_number(x) ? (y ? x : 0)
        : 3;
}

// $ types --analysis logical
// > len: (s: string) => number
// > f: (x: unknown, y: string | boolean) => number

// $ check --strict --analysis logical --format short
