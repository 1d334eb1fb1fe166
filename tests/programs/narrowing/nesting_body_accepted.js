// Nested conditionals add up what they show.
function half(value: number | string | null): number {
    if (!is_null(value)) {
        if (!is_string(value)) {
            return value / 2;
        }
    }
    return 0;
}

// $ check --strict --analysis logical --variant extended --format short

// $ check --strict --analysis occurrence --variant extended --format short
