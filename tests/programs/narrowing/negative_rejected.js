// What is left may still be a union.
function weight(item: boolean | number | null): number {
    return is_boolean(item) ? 1 : item * 10;
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 3: `item` has type `number | null`, and may not be `number` (narrow the annotation of `item`, or test it before this use)
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 3: `item` has type `number | null`, and may not be `number` (narrow the annotation of `item`, or test it before this use)
// exit 3
