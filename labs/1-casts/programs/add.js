// `+` and `<` take two numbers or two strings.
// goal: 4
const add = (x, y) => x + y;
const less = (x, y) => x < y;
display(add(1, 2));
display(less(add("a", "b"), "b"));
add(1, "2");
