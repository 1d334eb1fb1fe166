function factorial(n) { if (n === 0) { return 1; } else { n * factorial(n - 1); } }
function gcd(a, b) { if (b === 0) { return a; } else { gcd(b, a % b); } }
const sign = x => { x < 0 ? -1 : 1; };
function size(xs) { if (is_null(xs)) { 0; } return 1 + size(tail(xs)); }
function sum(term, a, b, total) { if (a > b) { return total; } else { sum(term, a + 1, b, total + term(a)); } }
// These are there for what they do, and the top level's value is the program's.
function each(f, xs) { if (is_null(xs)) { return "done"; } else { f(head(xs)); each(f, tail(xs)); } }
function greet(x) { is_null(x) ? undefined : display(x); }
function insist(x) { return x || error("no"); }
function check(x) { insist(x); }
const log = x => x;
function trace(x) { log(x); }
1 + 2;

// $ check --format short --analysis none
// ! Warning on line 1: this value is computed and then dropped, so `factorial` returns `undefined` here (write `return` before it)
// ! Warning on line 2: this value is computed and then dropped, so `gcd` returns `undefined` here (write `return` before it)
// ! Warning on line 3: this value is computed and then dropped, so `sign` returns `undefined` here (write `return` before it)
// ! Warning on line 4: this value is computed and then dropped (write `return` before it)
// ! Warning on line 4: `size` calls itself on every path, so it can never return (add a base case: a test under which it returns without this call)
// ! Warning on line 5: this value is computed and then dropped, so `sum` returns `undefined` here (write `return` before it)
