function double(x) { return x * 2; } double(1);
double("a");
const p = pair(1, 2); function sum() { return head(p) + tail(p); } sum();
set_head(p, true);
sum();
p[2] = 3;
sum();
let k = 1; const get = () => k + 1; get();
k = null;
get();
function same(x) { return x === "word"; }
same("word") && same("wo" + "rd") && !same("other");
const q: number = 1; function use(): number { return q * 2; }
const q = "text";
use();

// $ repl --format short
// > 2
// > 3
// > undefined
// > 3
// > 2
// > null
// > undefined
// > true
// > undefined
// > undefined
// ! Line 1: `*` needs a number on its left, but got the string "a"
// ! Line 1: `+` needs a number or a string on its left, but got true
// ! Line 1: `head` needs a pair, but got the array [true, 2, 3]
// ! Line 1: `+` needs a number or a string on its left, but got null
// ! Line 1: `*` needs a number on its left, but got the string "text"
