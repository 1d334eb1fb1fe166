import { insert, type Tree } from "./imports/trees.js";
function first<T>(xs: Pair<T, List<T>>): T { return head(xs); }
const twice = <T>(f: (x: T) => T,
    x: T): T => f(f(x));
export type Numbers = Tree<number>;
const tree: Numbers = insert((a, b) => a < b, null, twice(x => x * 2, first(list(3))));
import { type Tree } from "./imports/trees.js";
:type tree.value
:type first
const text: string = first(list(1));
first;

// $ repl --analysis full --variant extended --format short
// > undefined
// > undefined
// > undefined
// > undefined
// > undefined
// > undefined
// > number
// > (xs: Pair<A, unknown>) => A
// > function first(xs) {
// >   return head(xs);
// > }
// ! Line 1: the value of `text` must have type `string`, but has type `1`
