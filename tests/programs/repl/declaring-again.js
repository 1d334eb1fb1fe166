const step = 1;
function next(x) { return x + step; }
const step = step + 9;
next(1);
function count(n) { return n === 0 ? "old" : count(n - 1); }
const earlier = count;
function count(n) { return "new"; }
earlier(3);
const step = "s";
next(1);
next("a");
const length = xs => 0;
length(list(1, 2));
list_ref(reverse(list(1, 2)), 0);

// $ repl --format short
// > undefined
// > undefined
// > undefined
// > 11
// > undefined
// > undefined
// > undefined
// > "new"
// > undefined
// > "as"
// > undefined
// > 0
// > 2
// ! Line 1: `+` needs a number on its right, as on its left, but got the string "s" (`stringify(x)` turns the number into a string)
