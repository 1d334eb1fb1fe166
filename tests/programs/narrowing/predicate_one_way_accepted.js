// `implies x is T` narrows where it returns true, whether it is written or inferred.
function is_even(value: number | string): implies value is number {
    return is_number(value) && value % 2 === 0;
}
function is_odd(value: number | string): boolean {
    return is_number(value) && value % 2 === 1;
}
function half(value: number | string): number {
    return is_even(value) ? value / 2 : is_odd(value) ? (value - 1) / 2 : 0;
}

// $ check --strict --analysis logical --variant extended --format short

// $ check --strict --analysis occurrence --variant extended --format short
