// Example 6 of Logical Types for Untyped Languages: a failed `&&` does not say which side failed.
function len(s: string): number {
    return s === "" ? 0 : 1;
}
function f(x: number | string, y: any) {
    return is_number(x) && is_string(y) ? x + len(y) : len(x);
}

// $ types --analysis logical
// > len: (s: string) => number
// > f: (x: number | string, y: unknown) => number

// $ check --strict --analysis logical --format short
// ! Line 6: this argument must be `string`, but has type `number | string`
// exit 3
