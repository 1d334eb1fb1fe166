// Example 3 of Logical Types for Untyped Languages: `false` marks a missing result.
function find(v: number): number | false {
    return v > 0 ? v : false;
}
function f(v: number) {
    const x = find(v);
    return is_boolean(x) ? error("fail") : x + 1;
}

// $ types --analysis logical
// > find: (v: number) => number | false
// > f: (v: number) => number

// $ check --strict --analysis logical --format short
