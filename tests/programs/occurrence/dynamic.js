// `any` is the dynamic type: what its tests leave is taken, and checked as the function runs.
const size = (s: string): number => 1;
const foo = (x: any) => is_number(x) ? x + 1 : size(x);
const strict = (x: unknown) => is_number(x) ? x + 1 : size(x);
const total = (x: any) => is_number(x) ? x + 1 : 0;
const untested = (x: any, y: number) => x * y;
foo(42) * 2;

// $ types --analysis occurrence --variant extended
// > size: (s: string) => number
// > foo: ((x: number) => number) & ((x: any & Not<number>) => number)
// > strict: ((x: string) => number) & ((x: number) => number)
// > total: (x: unknown) => number
// > untested: (x: any, y: number) => number

// $ casts --run --analysis occurrence --variant extended --format short
// > Casts: 19 inserted, 0 kept, 0 executed
// ! 86
