// A test of a tuple's element narrows that element.
function last(row: [unknown, unknown, unknown]): number {
    return is_number(row[2]) ? row[2] : 0;
}

// $ check --strict --analysis logical --variant extended --format short

// $ check --strict --analysis occurrence --variant extended --format short
