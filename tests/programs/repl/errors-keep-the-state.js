let n = 1;
n = 2; head(null); n = 3;
n;
n +* 1;
m;
const a = 1; const b = error("no"); const c = 3;
a;
c;
const c = 4;
c;
function down(k) { return 1 + down(k + 1); }
down(0);
let xs = null;
function hoard(ys) { return hoard(pair(1, ys)); }
hoard(null);
n + c;
:nonsense
:load absent.js
n;

// $ repl --format short --stack-limit 8 --memory-limit 16
// > undefined
// > 2
// > 1
// > undefined
// > 4
// > undefined
// > undefined
// > undefined
// > 6
// > 2
// ! Line 1: `head` needs a pair, but got null (`is_null(xs)` tells whether a list has ended)
// ! Line 1: expected an expression, but found `*`
// ! Line 1: `m` is not declared
// ! Line 1: Error: "no"
// ! Line 1: `c` is used before its declaration has run (move the declaration before this use)
// ! Line 1: the program exceeded the stack limit of 8 MiB (look for a recursion that never reaches its base case, or raise `--stack-limit`)
// ! Line 1: the program exceeded the memory limit of 16 MiB (look for data that grows without end, or raise `--memory-limit`)
// ! Error: there is no command `:nonsense`; try `:help`
// ! Error: cannot read `absent.js`: No such file or directory (os error 2)
