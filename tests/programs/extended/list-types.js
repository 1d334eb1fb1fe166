type Leaf = list("leaf", string, number);
const leaf = (symbol: string): list("leaf", string, ...List<number>) => list("leaf", symbol, 1);
const weight = (tree: Leaf): number => head(tail(tail(tree)));
const empty: list() = null;
display(weight(leaf("a") as list(string, string, number)));
const id = x => x;
weight(id(list("leaf", "a", "heavy")));

// $ run --variant extended --format short
// > 1
// ! Line 3: this value must be a number, but got the string "heavy"
// exit 1
