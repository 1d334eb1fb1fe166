const id = x => x;
const many: (x: number) => number = id((...xs) => 1);
display(many(1));
const two: (x: number) => number = id((a, b) => a);

// $ run --annotations deep --format short
// > 1
// ! Line 4: this initialiser must have type `(x: number) => number`, but got the function (a, b) => a
// exit 1
