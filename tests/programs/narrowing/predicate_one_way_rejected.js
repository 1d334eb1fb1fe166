// Where it returns false, the value may still be a number.
function is_even(value: number | string): implies value is number {
    return is_number(value) && value % 2 === 0;
}
function is_odd(value: number | string): boolean {
    return is_number(value) && value % 2 === 1;
}
function even_or_text(value: number | string): string {
    return is_even(value) ? "even" : value;
}
function odd_or_text(value: number | string): string {
    return is_odd(value) ? "odd" : value;
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 9: `value` has type `number | string`, and may not be `string` (narrow the annotation of `value`, or test it before this use)
// ! Line 12: `value` has type `number | string`, and may not be `string` (narrow the annotation of `value`, or test it before this use)
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 9: `value` has type `number | string`, and may not be `string` (narrow the annotation of `value`, or test it before this use)
// ! Line 12: `value` has type `number | string`, and may not be `string` (narrow the annotation of `value`, or test it before this use)
// exit 3
