// A hole is no element, but an `undefined` that the program stores is one.
const id = x => x;
const backwards = [];
backwards[2] = 1;
backwards[4000000000] = 2;
const sparse: number[] = id(backwards);
sparse[0] = 3;
display("passed");
const stored: number[] = id([1, undefined]);

// $ run --annotations deep --format short
// > "passed"
// ! Line 9: this initialiser must have type `number[]`, but `value[1]` is undefined
// exit 1
