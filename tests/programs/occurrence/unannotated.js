// With no annotation, the domain is what the body can take.
const factorial = n => n === 0 ? 1 : n * factorial(n - 1);
const add = (a, b) => a + b;
const size = xs => is_null(xs) ? 0 : 1 + size(tail(xs));
const range = (n, last) => n - last > 0 ? null : pair(n, range(n + 1, last));
const compose = (f, g) => x => f(g(x));
const is_tagged = (x, tag) => is_pair(x) && head(x) === tag;
const is_sum = x => is_tagged(x, "+");
const is_positive = x => is_number(x) && x > 0;
const is_even = n => n === 0 ? true : is_odd(n - 1);
const is_odd = n => n === 0 ? false : is_even(n - 1);
const squares = map(x => x * x, range(1, 3));

// $ types --analysis occurrence
// > factorial: (n: number) => number
// > add: ((a: number, b: number) => number) & ((a: string, b: string) => string)
// > size: ((xs: null) => 0) & ((xs: Pair<unknown, unknown>) => number)
// > range: (n: number, last: number) => List<number>
// > compose: (f: (x: unknown) => unknown, g: (x: unknown) => unknown) => (x: unknown) => unknown
// > is_tagged: (x: unknown, tag: unknown) => implies x is Pair<unknown, unknown>
// > is_sum: (x: unknown) => x is Pair<"+", unknown>
// > is_positive: (x: unknown) => implies x is number
// > is_even: (n: number) => boolean
// > is_odd: (n: number) => boolean
// > squares: List<number>

// $ types --analysis logical
// > factorial: (n: unknown) => number
// > add: (a: unknown, b: unknown) => number | string
// > size: (xs: unknown) => number
// > range: (n: unknown, last: unknown) => List<number>
// > compose: (f: unknown, g: unknown) => (x: unknown) => unknown
// > is_tagged: (x: unknown, tag: unknown) => implies x is Pair<unknown, unknown>
// > is_sum: (x: unknown) => x is Pair<"+", unknown>
// > is_positive: (x: unknown) => implies x is number
// > is_even: (n: unknown) => boolean
// > is_odd: (n: unknown) => boolean
// > squares: List<number>
