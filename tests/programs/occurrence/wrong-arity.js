// Only a function that cannot take one argument is sure to give 0.
function call(n, f) {
    return n < 1 ? 0 : is_function(f) && f(0) === 1 ? "one" : "other";
}

// $ types --analysis occurrence
// > call: ((n: number, f: (x: unknown) => unknown) => 0 | "one" | "other") & ((n: number, f: ((x: never) => unknown) & Not<(x: unknown) => unknown>) => 0) & ((n: number, f: Not<(x: never) => unknown>) => 0 | "other")
