// Code 1 in Table 1 of Revisiting Occurrence Typing: a test splits the domain.
const basic_inf = (y: number | boolean) => is_number(y) ? y + 1 : !y;

// $ types --analysis occurrence --variant extended
// > basic_inf: ((y: number) => number) & ((y: boolean) => boolean)

// $ check --strict --analysis occurrence --variant extended --format short
