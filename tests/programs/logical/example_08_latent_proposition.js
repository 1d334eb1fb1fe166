// Example 8 of Logical Types for Untyped Languages: the user's own predicate.
function is_strnum(x: any) {
    return is_string(x) || is_number(x);
}
function take(x: string | number): number {
    return 0;
}
function f(x: string | number | boolean) {
    return is_strnum(x) ? take(x) : x ? 1 : 2;
}

// $ types --analysis logical
// > is_strnum: (x: unknown) => x is number | string
// > take: (x: number | string) => number
// > f: (x: number | string | boolean) => number

// $ check --strict --analysis logical --format short
