// It holds no more than that, and not once either name is assigned.
function double(value: unknown): number {
    const present = !is_null(value);
    return present ? value * 2 : 0;
}
function triple(value: unknown, forced: boolean): number {
    let numeric = is_number(value);
    numeric = forced;
    return numeric ? value * 3 : 0;
}
function quadruple(value: unknown, other: unknown): number {
    const numeric = is_number(value);
    value = other;
    return numeric ? value * 4 : 0;
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 4: `value` has type `Not<null>`, and may not be `number` (narrow the annotation of `value`, or test it before this use)
// ! Line 9: `value` has type `unknown`, and may not be `number` (narrow the annotation of `value`, or test it before this use)
// ! Line 14: `value` has type `unknown`, and may not be `number` (narrow the annotation of `other`, or test it before this use)
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 4: `value` has type `Not<null>`, and may not be `number` (narrow the annotation of `value`, or test it before this use)
// ! Line 9: `value` has type `unknown`, and may not be `number` (narrow the annotation of `value`, or test it before this use)
// ! Line 14: `value` has type `unknown`, and may not be `number` (narrow the annotation of `other`, or test it before this use)
// exit 3
