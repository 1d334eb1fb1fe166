// A test of the length chooses among tuples.
function size(shape: [string] | [number, number, number]): number {
    return array_length(shape) === 3 ? shape[0] * shape[1] * shape[2] : parse_int(shape[0], 10);
}

// $ check --strict --analysis logical --variant extended --format short

// $ check --strict --analysis occurrence --variant extended --format short
