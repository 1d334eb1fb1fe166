// A function in data is guarded in its place, and one that is written there later is too.
const id = x => x;
const double = x => 2 * x;
const table: ((x: number) => number)[] = id([double]);
id(table)[1] =
    x => "s";
display(list(table[0] === double, stringify(table[0]), table[0](4)));
apply_in_underlying_javascript(id(table)[1], list(1));

// $ run --annotations deep
// > [true, ["x => 2 * x", [8, null]]]
// ! error: a function from here must keep to `((x: number) => number)[]`, but it returned the string "s"
// !  --> functions-in-data.js:5:1
// !   |
// ! 5 | id(table)[1] =
// !   | ^^^^^^^^^^^^^^
// !   |
// !  ::: functions-in-data.js:4:14
// !   |
// ! 4 | const table: ((x: number) => number)[] = id([double]);
// !   |              ------------------------- the annotation
// !   |
// !  ::: functions-in-data.js:8:1
// !   |
// ! 8 | apply_in_underlying_javascript(id(table)[1], list(1));
// !   | ----------------------------------------------------- it showed during this call
// exit 1
