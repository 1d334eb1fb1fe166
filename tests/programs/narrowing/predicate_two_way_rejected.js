// The other side has all that is left.
function is_count(value: number | string | null): value is number {
    return is_number(value);
}
function show(value: number | string | null): string {
    return is_count(value) ? stringify(value + 1) : value;
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 6: `value` has type `string | null`, and may not be `string` (narrow the annotation of `value`, or test it before this use)
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 6: `value` has type `string | null`, and may not be `string` (narrow the annotation of `value`, or test it before this use)
// exit 3
