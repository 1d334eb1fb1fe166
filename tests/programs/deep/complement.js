const id = x => x;
const p: Pair<unknown, unknown> & Not<Pair<number, number>> = id(pair(1, "a"));
set_head(id(p), 2);
display(p);
set_tail(id(p), 3);

// $ run --annotations deep --variant extended --format short
// > [2, "a"]
// ! Line 5: this write must keep to `Pair<unknown, unknown> & Not<Pair<number, number>>`, but it stores the number 3
// exit 1
