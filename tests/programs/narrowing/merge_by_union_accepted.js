// Where branches meet, a variable has the union of its types in them.
function bump(value: unknown): number | string {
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

// $ check --strict --analysis occurrence --variant extended --format short
