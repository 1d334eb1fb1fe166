// `x is T` narrows on both sides.
function is_count(value: number | string | null): value is number {
    return is_number(value);
}
function show(value: number | string): string {
    return is_count(value) ? stringify(value + 1) : value;
}

// $ check --strict --analysis logical --variant extended --format short

// $ check --strict --analysis occurrence --variant extended --format short
