// A test that passes narrows its subject.
function greet(who: unknown): string {
    return is_string(who) ? "hello " + who : "hello";
}

// $ check --strict --analysis logical --variant extended --format short

// $ check --strict --analysis occurrence --variant extended --format short
