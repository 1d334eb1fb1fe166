// A cast that fails leaves no mark and no guard behind.
const id = x => x;
const xs = list(1, 2, 3, 4);
const q: Pair<List<number>, number> = id(pair(xs, "no"));
set_head(xs, "s");
xs;
function take(p: Pair<(x: number) => number, number>) { return 0; }
const f = x => x;
const go = p => take(p);
go(pair(f, 1));
const bad = pair(f, "no");
go(bad);
head(bad)("s");

// $ repl --annotations deep --format short
// > undefined
// > undefined
// > undefined
// > ["s", [2, [3, [4, null]]]]
// > undefined
// > undefined
// > undefined
// > 0
// > undefined
// > "s"
// ! Line 1: this initialiser must have type `Pair<List<number>, number>`, but `tail(value)` is the string "no"
// ! Line 1: the argument for `p` must have type `Pair<(x: number) => number, number>`, but `tail(value)` is the string "no"
