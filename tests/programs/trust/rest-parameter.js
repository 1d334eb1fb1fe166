// The array of a rest parameter has not passed its type before its own cast.
const count = (...rows: List<number>[]): number => array_length(rows);
const dynamic = x => x;
count(list(1), dynamic(list("a")));

// $ run --annotations deep --variant extended --format short
// ! Line 4: the argument for `rows` must have type `List<number>[]`, but `head(value[1])` is the string "a"
// exit 1
