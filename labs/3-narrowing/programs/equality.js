// `===` is a test if one side is a literal, but only `null` is all of its kind.
// goal: 1
function f(c) {
    const x = is_null(c) ? null : 3;
    return x === null ? 0 : x * 2;
}
function g(c) {
    const y = is_null(c) ? 2 : "two";
    return y !== 1 ? y + "!" : "";
}
display(f(1));
g(null);
