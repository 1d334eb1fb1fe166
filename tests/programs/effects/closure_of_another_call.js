// The test that `f` gets back is of the `x` of the inner call, not of its own.
function f(x, outer) {
    const test = () => is_number(x);
    if (!outer) {
        return test;
    }
    const other = f(1, false);
    return other() ? x * 2 : 0;
}
f("a", true);

// $ run --format short
// ! Line 8: `*` needs a number on its left, but got the string "a"
// exit 1
