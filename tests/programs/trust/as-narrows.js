// `as` is checked like any other cast, and what has passed it is trusted.
type Tree = number | Pair<Tree, Tree>;
const left = (t: Tree): Pair<Tree, Tree> => head(t as Pair<Tree, Tree>) as Pair<Tree, Tree>;
display(left(pair(pair(1, 2), 3)));
left(pair(1, 2));

// $ run --annotations deep --variant extended --format short
// > [1, 2]
// ! Line 3: this value must have type `Pair<Tree, Tree>`, but got the number 1
// exit 1
