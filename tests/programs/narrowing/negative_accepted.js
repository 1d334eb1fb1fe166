// A test that fails takes its type away.
function weight(item: boolean | number): number {
    return is_boolean(item) ? 1 : item * 10;
}

// $ check --strict --analysis logical --variant extended --format short

// $ check --strict --analysis occurrence --variant extended --format short
