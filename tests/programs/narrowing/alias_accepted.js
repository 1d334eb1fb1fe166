// A name holds what its test showed.
function double(value: unknown): number {
    const numeric = is_number(value);
    return numeric ? value * 2 : 0;
}
function triple(value: unknown): number {
    let numeric = false;
    numeric = is_number(value);
    return numeric ? value * 3 : 0;
}

// $ check --strict --analysis logical --variant extended --format short

// $ check --strict --analysis occurrence --variant extended --format short
