function first<T>(xs: Pair<T, List<T>>): T { return head(xs); }
const twice = <T>(f: (x: T) => T, x: T): T => f(f(x));
const same: <T>(x: T) => T = x => x;
function adder<T,>(x: T): (y: T) => List<T> {
    const with_tag = <U>(tag: U): Pair<U, T> => pair(tag, x as T);
    return (y: T): List<T> => list(tail(with_tag("t")), y);
}
function or_else<T>(x: T | null, otherwise: T): T { return is_null(x) ? otherwise : x; }
const chosen = true ? <A, B>(a: A, b: B): A => a : <A, B>(a: A, b: B): B => b;
const name: string = or_else("a", null);
const a = 1;
const b = 2;
display(twice((n: number): number => n * 2, first(list(3, 4))));
display(list(same(1), adder(1)(2), chosen(5, 6), name, a < b));
display(first);
twice;

// $ run --variant extended
// > 12
// > [1, [[1, [2, null]], [5, ["a", [true, null]]]]]
// > function first(xs) {
// >   return head(xs);
// > }
// > (f, x) => f(f(x))

// $ run --variant extended --annotations deep
// > 12
// > [1, [[1, [2, null]], [5, ["a", [true, null]]]]]
// > function first(xs) {
// >   return head(xs);
// > }
// > (f, x) => f(f(x))

// $ types --variant extended
// > first: (xs: Pair<A, unknown>) => A
// > twice: (f: (x: A) => A, x: A) => A
// > same: (x: A) => A
// > adder: (x: A) => (y: B) => list(A, B)
// > or_else: ((x: null, otherwise: A) => A) & ((x: B & Not<null>, otherwise: unknown) => B)
// > chosen: (a: A, b: unknown) => A
// > name: string
// > a: 1
// > b: 2

// $ types --variant extended --analysis occurrence
// > first: (xs: Pair<unknown, List<unknown>>) => unknown
// > twice: (f: (x: unknown) => unknown, x: unknown) => unknown
// > same: (x: unknown) => unknown
// > adder: (x: unknown) => (y: unknown) => Pair<unknown, List<unknown>>
// > or_else: ((x: null, otherwise: unknown) => unknown) & ((x: Not<null>, otherwise: unknown) => Not<null>)
// > chosen: (a: unknown, b: unknown) => unknown
// > name: string
// > a: 1
// > b: 2
