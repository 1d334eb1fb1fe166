// Only the copy of `double` that may get a string checks its argument: once, not 101 times.
const double = x => x * 2;
let total = 0;
for (let i = 0; i < 100; i = i + 1) { total = total + double(i); }
total + double(total > 0 ? 1 : "one");

// $ casts --run --analysis full --format short
// >  --> copies.js
// > 1 | // Only the copy of `double` that may get a string checks its argument: once, not 101 times.
// > 2 | const double = x => x * 2;
// >   |                     ^ kept operand cast (number), ran once: a string may reach it
// >   |                       note: the value comes from copies.js:5:32
// >   |                       help: test the value with `is_number` first
// > 3 | let total = 0;
// > 4 | for (let i = 0; i < 100; i = i + 1) { total = total + double(i); }
// > 5 | total + double(total > 0 ? 1 : "one");
// > 6 |
// > 7 | // $ casts --run --analysis full --format short
// >
// > Casts: 16 inserted, 1 kept, 1 executed
// ! 9902
