// Code 2 in Table 1 of Revisiting Occurrence Typing: the domain is every value.
const any_inf = (x: unknown) => is_number(x) ? x + 1 : is_boolean(x) ? !x : x;

// $ types --analysis occurrence --variant extended
// > any_inf: ((x: number) => number) & ((x: boolean) => boolean) & ((x: Not<number | boolean>) => Not<number | boolean>)

// $ check --strict --analysis occurrence --variant extended --format short
