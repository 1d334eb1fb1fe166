let c = 1; const bump = () => { c = c + 1; return c; };
let c = 10;
bump();
const c = 7;
bump();
c;
let d = 1; const read = () => d;
d = 2;
const d = 3;
read();

// $ repl
// > undefined
// > undefined
// > 11
// > undefined
// > 12
// > 7
// > undefined
// > 2
// > undefined
// > 3
