function is_number(x) { return true; } function head(x) { return "mine"; } const math_sqrt = 4;
display(head(1)); display(map(x => x + math_sqrt, list(1, 2)));
function f(x) { return is_number(x) ? x * 2 : 0; }
f("s");

// $ run --format short
// > "mine"
// > [5, [6, null]]
// ! Line 3: `*` needs a number on its left, but got the string "s"
// exit 1
