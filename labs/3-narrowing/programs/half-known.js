// When `a && b` is false, either may be the reason.
// goal: 1
function f(c) {
    const x = is_null(c) ? 1 : "one";
    return is_number(x) && x > 5 ? "big" : x + "!";
}
f(null);
