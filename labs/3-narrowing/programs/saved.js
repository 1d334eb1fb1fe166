// A constant can hold the result of a test.
// goal: 0
function f(x) {
    const ok = is_number(x);
    return ok ? x * 2 : 0;
}
f(4);
