// Two tests leave numbers and `null`.
function half(value: number | string | boolean | null): number {
    if (!is_string(value)) {
        if (is_string(value) || !is_boolean(value)) {
            return value / 2;
        }
    }
    return 0;
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 5: `value` has type `number | null`, and may not be `number` (narrow the annotation of `value`, or test it before this use)
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 5: `value` has type `number | null`, and may not be `number` (narrow the annotation of `value`, or test it before this use)
// exit 3
