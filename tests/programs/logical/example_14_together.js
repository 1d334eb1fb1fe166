// Example 14 of Logical Types for Untyped Languages: all of it together.
function len(s: string): number {
    return s === "" ? 0 : 1;
}
function f(input: number | string, extra: Pair<any, any>) {
    return is_number(input) && is_number(head(extra)) ? input + head(extra)
        : is_number(head(extra)) ? len(input) + head(extra)
        : 0;
}

// $ types --analysis logical
// > len: (s: string) => number
// > f: (input: number | string, extra: Pair<unknown, unknown>) => number

// $ check --strict --analysis logical --format short
