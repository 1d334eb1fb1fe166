// One new pair gets two types.
const p = pair(1, 2);
const narrow: Pair<number, number> = p;
const wide: Pair<number | string, number> = p;
set_head(wide, "a");

// $ run --annotations deep --variant extended --format short
// ! Line 5: this write must keep to `Pair<number, number>`, but it stores the string "a"
// exit 1
