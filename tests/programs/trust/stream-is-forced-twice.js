// Both forcings give the same pair, which so gets two types.
const s: Pair<null, () => any> = pair(null, tail(list_to_stream(list(null, list(1)))));
const narrow: Pair<number, null> = head(stream_tail(s));
const wide: Pair<number | string, null> = head(stream_tail(s));
set_head(wide, "a");

// $ run --annotations deep --variant extended --format short
// ! Line 5: this write must keep to `Pair<number, null>`, but it stores the string "a"
// exit 1
