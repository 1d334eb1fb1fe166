// A sum need not be a number.
// goal: 3
const f = (x, y) => (x + y) * 2;
display(f(1, 2));
f("1", "2");
