// Code 5 in Table 1 of Revisiting Occurrence Typing: an inner function's tests split the outer one.
const or_ = (x: unknown) => (y: unknown) => x === true ? true : y === true ? true : false;

// $ types --analysis occurrence --variant extended
// > or_: ((x: true) => (y: unknown) => true) & ((x: Not<true>) => (y: unknown) => y is true)

// $ check --strict --analysis occurrence --variant extended --format short
