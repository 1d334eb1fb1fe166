// A write yields the pair that it has stored, which then has the type of the elements.
const rows: Pair<number, null>[] = [];
const wide: Pair<number | string, null> = (rows[0] = list(1));
set_head(wide, "a");

// $ run --annotations deep --variant extended --format short
// ! Line 4: this write must keep to `Pair<number, null>[]`, but it stores the string "a"
// exit 1
