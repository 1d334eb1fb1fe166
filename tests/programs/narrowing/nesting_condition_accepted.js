// A conditional that is itself the test narrows through both of its own tests.
function repeat(text: unknown, times: unknown): string {
    return (is_string(text) ? is_number(times) : false) ? text + stringify(times - 1) : "";
}

// $ check --strict --analysis logical --variant extended --format short

// $ check --strict --analysis occurrence --variant extended --format short
