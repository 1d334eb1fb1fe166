// Every part is checked where the value meets the annotation, and the path to a wrong one is shown.
type Tree = null | Pair<number, Pair<Tree, Tree>>;
const id = x => x;
const leaf = n => pair(n, pair(null, null));
const shared = leaf(1);
const tree: Tree = id(pair(0, pair(shared, shared)));
const rows: number[][] = id([[1, 2], pair(3, 4), []]);
const row: [string, number, boolean] = id(["a", 1, true]);
const point: { x: number, y?: number } = id({ x: 1, z: "z" });
display("passed");
const long: List<number> =
    id(append(enum_list(1, 100000), list("last")));

// $ run --annotations deep --variant extended
// > "passed"
// ! error: this initialiser must have type `List<number>`, but `list_ref(value, 100000)` is the string "last"
// !   --> data.js:12:5
// !    |
// ! 12 |     id(append(enum_list(1, 100000), list("last")));
// !    |     ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
// !    |
// !   ::: data.js:11:13
// !    |
// ! 11 | const long: List<number> =
// !    |             ------------ the annotation
// !    |
// !    = note: the value is [1, [2, [3, [4, [5, [6, [7, [8, [9, [10, [11, [12, [13, [14,...
// exit 1

// $ run --variant extended
// > "passed"
// > "passed"
