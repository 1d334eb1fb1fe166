// Code 9 in Table 1 of Revisiting Occurrence Typing: the rule of appendix B.
const not_ = (x: unknown) => x === true ? false : true;
const or_ = (x: unknown) => (y: unknown) => x === true ? true : y === true ? true : false;
const and_ = (x: unknown) => (y: unknown) => not_(or_(not_(x))(not_(y))) === true ? true : false;
const xor_ = (x: unknown) => (y: unknown) =>
    and_(or_(x)(y))(not_(and_(x)(y))) === true ? true : false;

// $ types --analysis occurrence --variant extended
// > not_: (x: unknown) => x is Not<true>
// > or_: ((x: true) => (y: unknown) => true) & ((x: Not<true>) => (y: unknown) => y is true)
// > and_: ((x: true) => (y: unknown) => y is true) & ((x: Not<true>) => (y: unknown) => false)
// > xor_: ((x: Not<true>) => (y: unknown) => y is true) & ((x: true) => (y: unknown) => y is Not<true>)

// $ check --strict --analysis occurrence --variant extended --format short
