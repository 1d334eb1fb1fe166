// The member of a union is found however deep the difference lies, and a write may change it.
type Deep<T> = Pair<null, Pair<null, Pair<null, Pair<null, Pair<null, T>>>>>;
type Either = Pair<Deep<number>, Deep<number>> | Pair<Deep<number>, Deep<string>>;
const id = x => x;
const deep = x => pair(null, pair(null, pair(null, pair(null, pair(null, x)))));
const second: Either = id(pair(deep(1), deep("s")));
const state: Pair<"on", number> | Pair<"off", number> = id(pair("on", 1));
set_head(id(state), "off");
const either: number[] | string[] = id([]);
id(either)[0] = "now of strings";
display(list(state, either));
id(either)[1] = 2;

// $ run --annotations deep --format short
// > [["off", 1], [["now of strings"], null]]
// ! Line 12: this write must keep to `number[] | string[]`, but it stores the number 2
// exit 1
