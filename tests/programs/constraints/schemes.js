function sum(xs) { return is_null(xs) ? 0 : head(xs) + sum(tail(xs)); }
function join(xs, ys) { return is_null(xs) ? ys : pair(head(xs), join(tail(xs), ys)); }
function leaves(t) { return is_null(t) ? 0 : is_pair(t) ? leaves(head(t)) + leaves(tail(t)) : 1; }
function from(n) { return pair(n, () => from(n + 1)); }
function total(a) {
    let t = 0;
    for (let i = 0; i < array_length(a); i = i + 1) { t = t + a[i]; }
    return t;
}
const is_leaf = x => !is_pair(x);
const left = x => is_leaf(x) ? x : head(x);
const larger = (a, b) => a > b ? a : b;
const compose = (f, g) => x => f(g(x));
const others = (first, ...rest) => rest;
const fold = accumulate;
const keep = filter;
const positive = map(x => x > 0, enum_list(-1, 1));
const counter = (n => () => { n = n + 1; return n; })(0);
let changing = 1;
changing = "one";

// $ types --analysis constraints
// > sum: (xs: List<number>) => number
// > join: (xs: List<A>, ys: B) => X where X = B | Pair<A, X>
// > leaves: (t: unknown) => number
// > from: (n: number) => Stream<number>
// > total: (a: number[]) => number
// > is_leaf: ((x: Pair<unknown, unknown>) => false) & ((x: Not<Pair<unknown, unknown>>) => true)
// > left: ((x: Pair<A, unknown>) => A) & ((x: B & Not<Pair<unknown, unknown>>) => B)
// > larger: ((a: number, b: number) => number) & ((a: string, b: string) => string)
// > compose: (f: (x: A) => B, g: (x: C) => A) => (x: C) => B
// > others: (first: unknown, ...rest: A[]) => A[]
// > fold: (f: (x: A, y: B) => B, initial: B, xs: List<A>) => B
// > keep: (keep: (x: A) => boolean, xs: List<A>) => List<A>
// > positive: List<boolean>
// > counter: () => number
// > changing: number | "one"
