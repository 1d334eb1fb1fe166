// The example of the handout.
// goal: 0
const increment = x => is_number(x) ? x + 1 : 0;
display(increment("a"));
increment(41);
