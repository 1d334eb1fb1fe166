// A failed test shows something too, for all that follows an early return.
// goal: 0
function f(x, c) {
    if (!is_number(x)) {
        return 0;
    }
    const y = is_boolean(c) ? 1 : "one";
    return is_string(y) ? y + "!" : x * y;
}
f(2, true);
