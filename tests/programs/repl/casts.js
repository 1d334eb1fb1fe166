:casts
function half(x) { return x / 2; }
half(4);
:casts
:casts half
:casts !display("not run")

// $ repl --analysis none --format short
// > undefined
// > 2
// > <input 2>:1:1: kept callee cast (function): `--analysis none` keeps every cast
// > Casts: 1 inserted, 1 kept
// > <input 3>:1:27: kept operand cast (number): `--analysis none` keeps every cast
// > <input 3>:1:31: kept operand cast (number): `--analysis none` keeps every cast
// > Casts: 2 inserted, 2 kept
// > <input 4>:1:2: kept operand cast (boolean): `--analysis none` keeps every cast
// > Casts: 1 inserted, 1 kept
// ! Error: there has been no input yet
