// Code 10 in Table 1 of Revisiting Occurrence Typing: one test refines the next.
type F = ((x: number) => number) & ((x: unknown) => boolean);
const example10 = (f: F, g: F, x: unknown) => is_number(f(x)) && is_boolean(g(x)) ? 1 : 2;

// $ types --analysis occurrence --variant extended
// > example10: (f: F, g: F, x: Not<number>) => 2

// $ check --strict --analysis occurrence --variant extended --format short
