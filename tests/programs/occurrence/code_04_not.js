// Code 4 in Table 1 of Revisiting Occurrence Typing: a test for one value.
const not_ = (x: unknown) => x === true ? false : true;

// $ types --analysis occurrence --variant extended
// > not_: (x: unknown) => x is Not<true>

// $ check --strict --analysis occurrence --variant extended --format short
