// The test also passes where `text` is no string.
function repeat(text: unknown, times: unknown): string {
    return (is_string(text) ? is_number(times) : is_number(times)) ? text + stringify(times - 1) : "";
}

// $ check --strict --analysis logical --variant extended --format short
// ! Line 3: `text` has type `unknown`, and may not be `number | string` (narrow the annotation of `text`, or test it before this use)
// exit 3

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 3: `text` has type `unknown`, and may not be `number | string` (narrow the annotation of `text`, or test it before this use)
// exit 3
