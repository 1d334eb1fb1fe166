function first<T>(xs: Pair<T, List<T>): T { return head(xs); }
const same = <T>(x: T): T x;
function bounded<T extends number>(x: T): T { return x; }
export type = 1;
const small = 1 =< 2;
first(same(missing));

// $ check --variant extended --format short
// ! Line 1: expected `,` or `>`, but found `)`
// ! Line 2: expected `=>` or `(`, but found `x`
// ! Line 3: Source has no `extends` (a type parameter has no bound: write `T & A` for a `T` that is also an `A`)
// ! Line 4: expected `{`, but found `type`
// ! Line 5: expected an expression, but found `<`
// exit 3
