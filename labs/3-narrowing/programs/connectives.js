// `&&` and `||` are conditionals, whose branches are tests in their turn.
// goal: 0
const both = (x, y) => is_number(x) && is_number(y) ? x * y : 0;
const either = x => is_number(x) || is_string(x) ? (is_number(x) ? x + 1 : x + "1") : 0;
const neither = (x, y) => !is_string(x) || !is_string(y) ? "" : x + y;
display(both(2, 3));
display(either("a"));
neither("a", 1);
