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
// > last: (xs: X) => A where X = Pair<unknown, X> | Pair<A, null>
// > k: (x: A) => (y: unknown) => A
// > self: (x: X) => A where X = (x: X) => A
// > Y: (f: (x: (v: A) => B) => (x: A) => B) => (x: A) => B
// > zero: number

// $ check --strict --analysis soft
