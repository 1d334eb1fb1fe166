// Only the copy of `double` that may get a string checks its argument: once, not 101 times.
const double = x => x * 2;
let total = 0;
for (let i = 0; i < 100; i = i + 1) { total = total + double(i); }
total + double(total > 0 ? 1 : "one");

// $ casts --run --analysis full --format short
// > copies.js:2:21: kept operand cast (number), ran once: a string may reach it
// > Casts: 16 inserted, 1 kept, 1 executed
// ! 9902
