import { insert, flatten, type Tree } from "./imports/trees.js";

function transform<A, B>(f: (x: A) => B, xs: List<A>): List<B> {
    return is_null(xs) ? null : pair(f(head(xs)), transform(f, tail(xs)));
}
function fold<A, B>(f: (x: A, y: B) => B, last: B, xs: List<A>): B {
    return is_null(xs) ? last : f(head(xs), fold(f, last, tail(xs)));
}
const compose = <A, B, C>(f: (y: B) => C, g: (x: A) => B): ((x: A) => C) => (x: A): C => f(g(x));
const same = <T>(x: T): T => x;
const inferred = <T>(x: T) => pair(x, x);
const is_empty = <T>(xs: List<T>): boolean => is_null(xs);
const first_or = <E>(xs: List<E>, otherwise: E): E => is_empty(xs) ? otherwise : head(xs);
const copy = <E>(xs: List<E>): List<E> => map(same, transform(same, xs));
const or_else = <T>(x: T | null, otherwise: T): T => is_null(x) ? otherwise : x;
const cell = <T>(x: T): T[] => [x];
const all = <T>(...xs: T[]): T[] => xs;
function counter<T>(start: T, next: (x: T) => T): () => T {
    let state: T = start;
    function step(x: T): T { return next(x); }
    return (): T => { state = step(state); return state; };
}

const double = (n: number): number => n * 2;
const sum: number = fold((x: number, y: number): number => x + y, 0, transform(double, list(1, 2)));
const text: string = compose((n: number): string => stringify(n), double)(sum);
const tree: Tree<number> = insert((a: number, b: number): boolean => a < b, null, 3);
const maybe = (n: number | null): number => or_else(n, 0) + 1;
const box: number[] = cell(0);
first_or(copy(flatten(tree)), 0) * head(inferred(2)) * counter(1, double)() * all(1, 2)[0];

// $ check --strict --analysis occurrence --variant extended --format short

// $ check --strict --analysis logical --variant extended --format short

// $ run --variant extended
// > 12
