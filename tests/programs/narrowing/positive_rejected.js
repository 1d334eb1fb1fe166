// A test that passes shows only the type that it tests for.
function twice(who: unknown): number {
    return is_string(who) || is_null(who) ? who * 2 : 0;
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 3: `who` has type `string | null`, and is never `number`
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 3: `who` has type `string | null`, and is never `number`
// exit 3
