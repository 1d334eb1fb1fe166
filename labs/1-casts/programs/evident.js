// The form of an operand can settle its cast.
// goal: 3
const f = (x, c) => !(-x * 2 + 1 < (c ? 1 : 2)) ? "a" + x + "b" : "" + 1;
display(f(-5, true) === "");
f(1, true);
