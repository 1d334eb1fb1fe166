// A test narrows a name through a constant, a selector and a predicate.
type Tree = Pair<"leaf", number> | Pair<"node", Pair<Tree, Tree>>;
const tag = (t: Tree): string => head(t);
const has_tag = (t: Tree, wanted: string): boolean => tag(t) === wanted;
const is_leaf = (t: Tree): boolean => has_tag(t, "leaf");
const sum = (t: Tree): number => is_leaf(t) ? tail(t) : sum(head(tail(t))) + sum(tail(tail(t)));
function mirror(t: Tree): Tree {
    const kind: string = tag(t);
    return kind === "node" ? pair("node", pair(mirror(tail(tail(t))), mirror(head(tail(t))))) : t;
}
sum(mirror(pair("node", pair(pair("leaf", 1), pair("leaf", 2)))));

// $ run --annotations deep --variant extended --format short
// > 3

// $ casts --annotations deep --variant extended --analysis logical --format short
// > Casts: 38 inserted, 0 kept
