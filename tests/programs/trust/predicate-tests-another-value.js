// In its own body, a predicate's call of itself says nothing of its parameter.
type Tree = Pair<"leaf", number> | Pair<"node", List<number>>;
const leaf: Tree = pair("leaf", 1);
const count = (n: number): boolean => true;
const is_leaf = (t: Tree, again: boolean): boolean => head(t) === "leaf" || again && is_leaf(leaf, false) && count(tail(t));
is_leaf(pair("node", null), true);

// $ run --annotations deep --variant extended --format short
// ! Line 5: the argument for `n` must have type `number`, but got null
// exit 1
