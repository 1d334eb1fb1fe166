// The only doubt is about one array, three layers down. The write that breaks it is blamed, against the
// annotation that reached the array first.
type Label = Pair<string[], Pair<number, number>>;
type Node = Pair<Label, List<Node>>;
const copy = (to, from, i) => { to[i] = from[i]; };
const size = (n: Node): number => 1 + length(tail(n));
const start = (l: Label): number => head(tail(l));
const letters = ["a", "b"];
const spare = ["c"];
const leaf = pair(pair(letters, pair(0, 1)), null);
const root = pair(pair(spare, pair(0, 0)), list(leaf));
copy(letters, ["x"], 0);
display(size(root));
display(start(head(leaf)));
copy(letters, ["y"], 0);
copy(letters, ["z"], 1);

// $ run --annotations deep
// > 2
// > 0
// ! error: this write must keep to `Node`, but it stores undefined
// !  --> doubt-deep-inside.js:5:33
// !   |
// ! 5 | const copy = (to, from, i) => { to[i] = from[i]; };
// !   |                                 ^^^^^^^^^^^^^^^
// !   |
// !  ::: doubt-deep-inside.js:6:18
// !   |
// ! 6 | const size = (n: Node): number => 1 + length(tail(n));
// !   |                  ---- the annotation
// !   |
// !   = note: called from doubt-deep-inside.js:16
// exit 1

// $ casts --annotations deep --format short
// > doubt-deep-inside.js:6:15: kept parameter cast (Node): a write may break its type by storing `undefined`
// > doubt-deep-inside.js:7:16: kept parameter cast (Label): a write may break its type by storing `undefined`
// > What keeps the deep casts:
// >   doubt-deep-inside.js:5:41: keeps 2 casts: a write may break its type by storing `undefined`
// > Casts: 20 inserted, 2 kept
// > In the library: 6 inserted, 0 kept

// $ casts --run --annotations deep --format short
// > doubt-deep-inside.js:6:15: kept parameter cast (Node), ran once: a write may break its type by storing `undefined`
// > doubt-deep-inside.js:7:16: kept parameter cast (Label), ran once: a write may break its type by storing `undefined`
// > What keeps the deep casts, by the work that they did:
// >   doubt-deep-inside.js:5:41: keeps 2 casts: a write may break its type by storing `undefined`
// >     in all: 2 executions, 7 objects visited, 1 write checked
// >     parameter cast at doubt-deep-inside.js:6:15: 1 execution, 7 objects visited, 1 write checked
// >     parameter cast at doubt-deep-inside.js:7:16: 1 execution
// > Casts: 20 inserted, 2 kept, 2 executed
// > In the library: 6 inserted, 0 kept, 0 executed
// ! 2
// ! 0
// ! Line 5: this write must keep to `Node`, but it stores undefined
// exit 1
