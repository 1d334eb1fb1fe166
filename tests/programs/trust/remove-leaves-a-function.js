// A function in the array that `remove` gives can still be called, so its parameter keeps its cast.
const size = (xs: number[]): number => array_length(xs);
const rest = remove(1, pair(1, [2, null, size]));
rest[2](["a"]);

// $ run --annotations deep --variant extended --format short
// ! Line 4: the argument for `xs` must have type `number[]`, but `value[0]` is the string "a"
// exit 1
