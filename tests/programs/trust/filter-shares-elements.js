// The test and the result see the same pair.
const keep = (p: Pair<number, null>): boolean => true;
const kept: List<Pair<number | string, null>> = filter(keep, list(list(1)));
set_head(head(kept), "a");

// $ run --annotations deep --variant extended --format short
// ! Line 4: this write must keep to `Pair<number, null>`, but it stores the string "a"
// exit 1
