// The example of the handout.
// goal: 0
const step = x => is_number(x) ? x + 1 : "none";
display(step(20) * 2);
step(true) + "!";
