const id = x => x;
const same: ((x: number) => number) & ((x: string) => string) = id(x => x === "bad" ? 0 : x);
display(list(id(same)(1), id(same)("a"), id(same)(...[2])));
id(same)("bad");

// $ run --annotations deep --variant extended --format short
// > [1, ["a", [2, null]]]
// ! Line 2: a function from here must keep to `((x: number) => number) & ((x: string) => string)`, but it returned the number 0
// exit 1
