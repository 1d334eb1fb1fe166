// A function that is returned may be given other values of a type parameter than the first call was.
function last<T>(x: T): (y: T) => T { return y => y; }
function first_of<T>(x: T): (ys: List<T>) => T { return ys => is_null(ys) ? x : head(ys); }
const text: string = last(null)("a");
const two: 2 = first_of(1)(list(2));
text + stringify(two);

// $ run --variant extended
// > "a2"
