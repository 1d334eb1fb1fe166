// The first body accepts too much, and the second too little.
function is_nothing(value: number | null | undefined): value is null {
    return !is_number(value);
}
function is_missing(value: number | null | undefined): value is null | undefined {
    return is_null(value);
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 3: when the predicate returns true here, `value` must be `null`, but has type `null | undefined`
// ! Line 6: when the predicate returns false here, `value` must be `Not<null | undefined>`, but has type `number | undefined`
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 3: when the predicate returns true here, `value` must be `null`, but has type `null | undefined`
// ! Line 6: when the predicate returns false here, `value` must be `Not<null | undefined>`, but has type `number | undefined`
// exit 3

// $ check --strict --variant extended --format short
// ! Line 3: when the predicate returns true here, `value` must be `null`, but has type `null | undefined`
// ! Line 6: when the predicate returns false here, `value` must be `Not<null | undefined>`, but has type `number | undefined`
// exit 3
