// Strings that tag data and messages are told apart, as the paper's constructors are.
const leaf = weight => list("leaf", weight);
const is_leaf = tree => head(tree) === "leaf";
const weight = tree => is_leaf(tree) ? head(tail(tree)) : head(tail(tail(tree)));
const counter = n => message => message === "get" ? n : message === "add" ? m => counter(n - m) : error(message);
const next = c => c("add")(1);
const total = weight(leaf(1)) + weight(list("node", "unused", 2));
total * 2;

// $ types --analysis soft
// > leaf: (weight: A) => Pair<"leaf", Pair<A, null>>
// > is_leaf: ((tree: Pair<"leaf", unknown>) => true) & ((tree: Pair<Not<"leaf">, unknown>) => false)
// > weight: ((tree: Pair<"leaf", Pair<A, unknown>>) => A) & ((tree: Pair<Not<"leaf">, Pair<unknown, Pair<B, unknown>>>) => B)
// > counter: (n: number) => X where X = ((message: "get") => number) & ((message: "add") => (m: number) => X)
// > next: (c: (x: "add") => (x: number) => A) => A
// > total: number

// $ check --strict --analysis soft
