// The result of `append` ends in its second list.
const numbers: List<number> = list(1, 2);
const mixed: List<number | string> = append(list("a"), numbers);
set_head(tail(mixed), "b");

// $ run --annotations deep --variant extended --format short
// ! Line 4: this write must keep to `List<number>`, but it stores the string "b"
// exit 1
