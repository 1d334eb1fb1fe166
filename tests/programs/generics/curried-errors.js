function always<T, U>(x: T): (y: U) => T { return y => x; }
const text: string = always(1)("a");

// $ check --variant extended --format short
// ! Line 2: the value of `text` must have type `string`, but has type `1`
// exit 3
