// Code 6 in Table 1 of Revisiting Occurrence Typing: an overloaded callee splits its caller.
const not_ = (x: unknown) => x === true ? false : true;
const or_ = (x: unknown) => (y: unknown) => x === true ? true : y === true ? true : false;
const and_ = (x: unknown) => (y: unknown) => not_(or_(not_(x))(not_(y))) === true ? true : false;

// $ types --analysis occurrence --variant extended
// > not_: (x: unknown) => x is Not<true>
// > or_: ((x: true) => (y: unknown) => true) & ((x: Not<true>) => (y: unknown) => y is true)
// > and_: ((x: true) => (y: unknown) => y is true) & ((x: Not<true>) => (y: unknown) => false)

// $ check --strict --analysis occurrence --variant extended --format short
