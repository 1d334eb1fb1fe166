const plain = list(1, 2); const call = f => f(1); const poke = p => set_head(p, "x");
const id = x => x;
const bad: List<number> = id(pair(0, list(1, "two")));
const xs: List<number> = id(plain);
poke(plain);
plain;
const f: (x: number) => string = id(id);
call(f);

// $ repl --annotations deep --format short
// > undefined
// > undefined
// > undefined
// > [1, [2, null]]
// > undefined
// ! Line 1: this initialiser must have type `List<number>`, but `head(tail(tail(value)))` is the string "two"
// ! Line 1: this write must keep to `List<number>`, but it stores the string "x"
// ! Line 1: a function from here must keep to `(x: number) => string`, but it returned the number 1
