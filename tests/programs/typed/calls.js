function area(width: number, height): number { return width * height; }
area(1, "any goes");
area(1);
area(
    "wide",
    2
);
area(...[1, 2]);
const size: number = 3;
size(1);
const unary: (x: number) => number = area;
const textual: (x: string, y: number) => number = area;
const curried: (x: number) => (y: string) => string = x => y => y;
curried(1)(2);
function total(label: string, ...xs: number[]): number { return xs[0]; }
total();
total("sum", 1, true);

// $ check --analysis none --format short
// ! Line 3: `area` takes 2 arguments, but is given 1
// ! Line 5: argument 1 of `area` must have type `number`, but has type `"wide"`
// ! Line 10: the value that is called must be a function of 1 argument, but has type `number`
// ! Line 11: the value of `unary` must have type `(x1: number) => number`, but has type `(x1: number, x2: any) => number`
// ! Line 12: the value of `textual` must have type `(x1: string, x2: number) => number`, but has type `(x1: number, x2: any) => number`
// ! Line 14: argument 1 of this function must have type `string`, but has type `2`
// ! Line 16: `total` takes at least 1 argument, but is given 0
// ! Line 17: argument 3 of `total` must have type `number`, but has type `true`
// exit 3
