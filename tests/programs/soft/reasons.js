const square = side => side * side;
const pick = n => n > 0 ? n : "none";
square(pick(get_time()));

// $ casts --all --analysis soft --format short
// > reasons.js:1:24: kept operand cast (number): a string may reach it
// > reasons.js:1:31: removed operand cast (number): only a number reaches it
// > reasons.js:2:19: removed operand cast (number | string): only a number reaches it
// > reasons.js:2:19: removed condition cast (boolean): only a boolean reaches it
// > reasons.js:2:23: removed operand cast (like the left): only a number reaches it
// > reasons.js:3:1: removed callee cast (function): every function that reaches it takes these arguments
// > reasons.js:3:8: removed callee cast (function): every function that reaches it takes these arguments
// > Casts: 7 inserted, 1 kept

// $ check --strict --analysis soft --format short
// ! Line 1: `*` needs a number, but may get a string (test the value with `is_number` first)
// exit 3
