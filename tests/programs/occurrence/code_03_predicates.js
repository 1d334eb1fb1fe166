// Code 3 in Table 1 of Revisiting Occurrence Typing: predicates need no annotation.
const is_int = (x: unknown) => is_number(x) ? true : false;
const is_bool = (x: unknown) => is_boolean(x) ? true : false;
const is_char = (x: unknown) => is_string(x) ? true : false;

// $ types --analysis occurrence --variant extended
// > is_int: (x: unknown) => x is number
// > is_bool: (x: unknown) => x is boolean
// > is_char: (x: unknown) => x is string

// $ check --strict --analysis occurrence --variant extended --format short
