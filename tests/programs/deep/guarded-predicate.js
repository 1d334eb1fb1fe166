const id = x => x;
const test: (x: unknown) => x is string = id(is_number);
display(id(test)(true));
id(test)("a");

// $ run --annotations deep --variant extended --format short
// > false
// ! Line 2: a predicate must keep to `(x: unknown) => x is string`, but it wrongly returned false
// exit 1
