// What strict checking believes gives no warning: each of these branches is taken.
function get(a: number[], i: number): number { const b = a; return is_undefined(b[i]) ? 0 : b[i]; }
function first(xs: List<number>): string { const ys = xs; return is_string(head(ys)) ? "text" : "number"; }
const id = x => x;
const improper = member(1, pair(1, id(2)));
display(get([1, 2], 5));
display(first(id(list("a"))));
is_number(tail(improper)) ? "improper" : "proper";

// $ run
// > 0
// > "text"
// > "improper"

// $ check --format short --analysis logical

// $ check --format short

// $ check --format short --analysis occurrence
