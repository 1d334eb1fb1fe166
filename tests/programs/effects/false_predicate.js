// `x is T` removes no cast, and `check` says when the body does not prove it.
function is_count(x: unknown): x is number {
    return !is_null(x);
}
const f = (x: any) => is_count(x) ? x * 2 : 0;
f("text");

// $ run --format short --variant extended
// ! Line 5: `*` needs a number on its left, but got the string "text"
// exit 1

// $ check --analysis logical --variant extended --format short
// ! Warning on line 3: when the predicate returns true here, `x` must be `number`, but has type `Not<null>`
