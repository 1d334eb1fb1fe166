const add = (x, y) => 0;
add(...[1, 2]);

// $ casts --format short --analysis occurrence
// > spread.js:2:1: kept callee cast (function): the spread `...` hides how many arguments the function gets
// > Casts: 2 inserted, 1 kept
