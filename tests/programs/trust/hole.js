// An array that has passed its type may still have a hole, here where `head` reads.
const rows: List<number>[] = [];
rows[1] = list(1);
const alias = rows;
const first = (xs: List<number>): number => 1;
first(alias[0]);

// $ run --annotations deep --variant extended --format short
// ! Line 6: the argument for `xs` must have type `List<number>`, but got undefined
// exit 1
