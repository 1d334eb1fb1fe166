// A predicate is checked against its body, which may call predicates, itself included.
function is_missing(value: number | null | undefined): value is null | undefined {
    return is_null(value) || is_undefined(value);
}
function is_present(value: number | null | undefined): value is number {
    return !is_missing(value);
}
function is_numbers(value: unknown): value is List<number> {
    return is_null(value) || is_pair(value) && is_number(head(value)) && is_numbers(tail(value));
}

// $ check --strict --analysis logical --variant extended --format short

// $ check --strict --analysis occurrence --variant extended --format short
