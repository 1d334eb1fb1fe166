const twice = 1;
const twice = 2;
twice = 3;
for (let i = 0; i < 3; i = i + 1) { i = 5; }
let empty;
return 1;
break;

// $ check --analysis none --format short
// ! Line 2: `twice` is declared twice in the same scope
// ! Line 3: cannot assign to the constant `twice` (declare it with `let`)
// ! Line 4: cannot assign to the loop's variable `i` (use a `while` loop, or `break`)
// ! Line 5: `empty` is declared without a value (write `empty = undefined` if it has none yet)
// ! Line 6: `return` can only stand in a function (the value of a program is that of its last expression statement)
// ! Line 7: `break` can only stand in a loop (`return` leaves a function)
// exit 3
