// A write elsewhere in the program does not hide what a generic function is given.
function backwards<T>(xs: List<T>): List<T> { return reverse(xs); }
const same = <T>(x: T): T => x;
const numbers: List<number> = backwards(list(1, 2));
const cell = same(pair(1, 2));
set_head(cell, 3);

// $ check --strict --analysis occurrence --variant extended --format short
