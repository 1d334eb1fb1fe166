// Each connective leaves a case that the branch cannot take.
function negated(id: string | number | null): number {
    return !is_string(id) ? id - 1 : 0;
}
function either(id: unknown): number {
    return is_number(id) || is_string(id) ? id - 1 : 0;
}
function both(id: string | number | boolean | null): number {
    return !is_null(id) && !is_boolean(id) ? id - 1 : 0;
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 3: `id` has type `number | null`, and may not be `number` (narrow the annotation of `id`, or test it before this use)
// ! Line 6: `id` has type `number | string`, and may not be `number` (narrow the annotation of `id`, or test it before this use)
// ! Line 9: `id` has type `number | string`, and may not be `number` (narrow the annotation of `id`, or test it before this use)
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 3: `id` has type `number | null`, and may not be `number` (narrow the annotation of `id`, or test it before this use)
// ! Line 6: `id` has type `number | string`, and may not be `number` (narrow the annotation of `id`, or test it before this use)
// ! Line 9: `id` has type `number | string`, and may not be `number` (narrow the annotation of `id`, or test it before this use)
// exit 3
