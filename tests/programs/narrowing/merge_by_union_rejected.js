// It does not have the type of just one branch.
function bump(value: unknown): number {
    if (is_number(value)) {
        value = value + 1;
    } else if (is_string(value)) {
        value = value + "'";
    } else {
        return 0;
    }
    return value;
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 10: `value` has type `number | string`, and may not be `number` (test the value before this use)
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 10: `value` has type `number | string`, and may not be `number` (test the value before this use)
// exit 3
