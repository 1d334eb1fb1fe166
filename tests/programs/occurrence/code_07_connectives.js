// Code 7 in Table 1 of Revisiting Occurrence Typing: the user's own connectives narrow.
const is_int = (x: unknown) => is_number(x) ? true : false;
const is_bool = (x: unknown) => is_boolean(x) ? true : false;
const is_char = (x: unknown) => is_string(x) ? true : false;
const not_ = (x: unknown) => x === true ? false : true;
const or_ = (x: unknown) => (y: unknown) => x === true ? true : y === true ? true : false;
const and_ = (x: unknown) => (y: unknown) => not_(or_(not_(x))(not_(y))) === true ? true : false;
const f = (x: unknown) => (y: unknown) =>
    and_(is_int(x))(is_bool(y)) === true ? 1 : or_(is_char(x))(is_int(y)) === true ? 2 : 3;
const test_1 = f(3)(true);
const test_2 = f(pair(42, 42))(42);
const test_3 = f(null)(null);

// $ types --analysis occurrence --variant extended
// > is_int: (x: unknown) => x is number
// > is_bool: (x: unknown) => x is boolean
// > is_char: (x: unknown) => x is string
// > not_: (x: unknown) => x is Not<true>
// > or_: ((x: true) => (y: unknown) => true) & ((x: Not<true>) => (y: unknown) => y is true)
// > and_: ((x: true) => (y: unknown) => y is true) & ((x: Not<true>) => (y: unknown) => false)
// > f: ((x: number) => ((y: number) => 2) & ((y: boolean) => 1) & ((y: Not<number | boolean>) => 3)) & ((x: string) => (y: unknown) => 2) & ((x: Not<number | string>) => ((y: number) => 2) & ((y: Not<number>) => 3))
// > test_1: 1
// > test_2: 2
// > test_3: 3

// $ check --strict --analysis occurrence --variant extended --format short
