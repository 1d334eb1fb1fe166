const add = <T>(x: T): T => x + 1;
const invent = <T>(x: T): T => 1;
const swap = <A, B>(p: Pair<A, B>): Pair<B, A> => pair(head(p), tail(p));
const apply = <A, B>(f: (x: A) => B, x: A): B => f(x);
const same = <T>(x: T): T => x;
const one = () => apply((n: number): number => n, "a");
const two = () => same("a") * 2;

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 1: `x` has type `unknown`, and may not be `number | string` (narrow the annotation of `x`, or test it before this use)
// ! Line 2: the result must be `T`, but has type `1`
// ! Line 3: the value has type `Pair<A, B>`, and may not be `Pair<B, A>` (test the value before this use)
// ! Line 6: this argument must be `(x: "a") => unknown`, but has type `(x: number) => number`
// ! Line 7: the value has type `"a"`, and is never `number`
// exit 3
