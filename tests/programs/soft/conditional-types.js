// The examples of Aiken, Wimmers and Lakshman, sections 3 and 6.
const choose = y => y ? 0 : "one";
const car = x => is_null(x) ? null : head(x);
const last = xs => is_null(tail(xs)) ? head(xs) : last(tail(xs));
const k = x => y => x;
const self = x => x(x);
const Y = f => (x => f(v => x(x)(v)))(x => f(v => x(x)(v)));
const zero = last(list(true, false, car(list(0, true))));
choose(true) * zero;

// $ types --analysis soft
// > choose: ((y: true) => number) & ((y: false) => "one")
// > car: ((x: null) => null) & ((x: Pair<A, unknown>) => A)
// > last: (xs: Pair<A, List<A>>) => A
// > k: (x: A) => (y: unknown) => A
// > self: X where X = (x: X) => A
// > Y: (f: (x: (x: A) => B) => (x: A) => B) => (x: A) => B
// > zero: number

// $ check --strict --analysis soft
