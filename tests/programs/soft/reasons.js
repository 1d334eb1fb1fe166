const square = side => side * side;
const pick = n => n > 0 ? n : "none";
square(pick(get_time()));

// $ casts --all --analysis soft --format short
// >  --> reasons.js
// > 1 | const square = side => side * side;
// >   |                        ^^^^ kept operand cast (number): a string may reach it
// >   |                             note: the value comes from reasons.js:2:31
// >   |                             help: test the value with `is_number` first
// >   |                               ---- removed operand cast (number): only a number reaches it
// > 2 | const pick = n => n > 0 ? n : "none";
// >   |                   - removed operand cast (number | string): only a number reaches it
// >   |                   ----- removed condition cast (boolean): only a boolean reaches it
// >   |                       - removed operand cast (like the left): only a number reaches it
// > 3 | square(pick(get_time()));
// >   | ------ removed callee cast (function): every function that reaches it takes these arguments
// >   |        ---- removed callee cast (function): every function that reaches it takes these arguments
// > 4 |
// > 5 | // $ casts --all --analysis soft --format short
// > 6 |
// > 7 | // $ check --strict --analysis soft --format short
// >
// > Casts: 7 inserted, 1 kept

// $ check --strict --analysis soft --format short
// ! Line 1: `*` needs a number, but may get a string (test the value with `is_number` first)
// exit 3
