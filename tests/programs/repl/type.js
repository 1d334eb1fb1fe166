const start = 1;
const later = start + 1;
function first() { return start; }
:type is_number(later)
const start = null;
:type start
:type -later
:type first()
:type is_null(display("not run"))
:type const x = 1;
:type absent

// $ repl --analysis occurrence --format short
// > undefined
// > undefined
// > undefined
// > true
// > undefined
// > null
// > number
// > null
// > false
// ! Error: only one expression has a type
// ! Line 1: `absent` is not declared
