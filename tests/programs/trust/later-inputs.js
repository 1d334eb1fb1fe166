// A later input may write to any data, call any function and declare any name again.
type Point = Pair<number, number>;
const point = (x: number): Point => pair(x, x);
const step = (): ((x: number) => number) => (x: any): number => 1;
const origin: Point = point(0);
const copy = (): Point => origin;
const dynamic = x => x;
set_head(dynamic(point(1)), "a");
dynamic(step())("a");
const origin: Pair<string, string> = pair("a", "b");
copy();

// $ repl --annotations deep --format short
// > undefined
// > undefined
// > undefined
// > undefined
// > undefined
// > undefined
// > undefined
// ! Line 1: this write must keep to `Point`, but it stores the string "a"
// ! Line 1: argument 1 of a call must keep to `(x: number) => number`, but got the string "a"
// ! Line 1: the function's result must have type `Point`, but `head(value)` is the string "a"
