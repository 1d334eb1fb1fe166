// The other branch still has two tuples.
function size(shape: [string] | [number, number] | [number, number, number]): number {
    return array_length(shape) === 3 ? shape[0] * shape[1] * shape[2] : shape[0] * 2;
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 3: the value has type `number | string`, and may not be `number` (keep what is read in a constant, and test that)
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 3: the value has type `number | string`, and may not be `number` (keep what is read in a constant, and test that)
// exit 3
