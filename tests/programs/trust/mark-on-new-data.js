// The pair fits its type, but its cast must leave the mark that refuses the write. The later casts add nothing.
type Point = Pair<number, number>;
const point = (x: number): Point => pair(x, x);
const same = (p: Pair<number, number>): Pair<number, number> => p;
const spoil = p => set_head(p, "a");
spoil(same(point(1)));

// $ run --annotations deep --variant extended --format short
// ! Line 5: this write must keep to `Point`, but it stores the string "a"
// exit 1

// $ casts --annotations deep --variant extended --analysis logical --format short
// > mark-on-new-data.js:3:37: kept result cast (Point): a write may break its type, so it has to leave a mark
// > mark-on-new-data.js:5:29: kept argument cast (pair): `p` has type `unknown`, and may not be `Pair<unknown, unknown>`
// > What keeps the deep casts:
// >   mark-on-new-data.js:5:20: keeps 1 cast: a write may break its type, so it has to leave a mark
// > Casts: 8 inserted, 2 kept
