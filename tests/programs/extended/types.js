type Numbers = null | Pair<number, Numbers>;
type Entry = [string, number, boolean];
function sum(xs: Numbers): number { return is_null(xs) ? 0 : head(xs) + sum(tail(xs)); }
function is_text(x: unknown): x is string { return is_string(x); }
function is_big(x: unknown): implies x is number { return is_number(x) && x > 100; }
function stop(why: string): never { return error(why); }
const twice: ((x: number) => number) & ((x: string) => string) = x => x + x;
function other(x: Not<number> & Not<null>) { return x; }
const entry: Entry = ["a", 1, true];
display(sum(list(1, 2, entry[1])));
display(is_text(twice("a")) && !is_big(twice(2)));
display(other("fine"));
const one = 1;
other(one);

// $ run --format short --variant extended
// > 4
// > true
// > "fine"
// ! Line 8: `x` must be anything but a number or null, but got the number 1
// exit 1
