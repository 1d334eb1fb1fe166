// Example 9 of Logical Types for Untyped Languages: a test that is saved in a constant.
function take(x: string | number): number {
    return 0;
}
function f(x: any) {
    const tmp = is_number(x);
    return (tmp ? tmp : is_string(x)) ? take(x) : 0;
}

// $ types --analysis logical
// > take: (x: number | string) => number
// > f: (x: unknown) => number

// $ check --strict --analysis logical --format short
