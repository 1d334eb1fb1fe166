// A call may assign the variable that was tested.
function f(x) {
    const spoil = () => { x = "text"; };
    if (is_number(x)) {
        spoil();
        return x * 2;
    }
    return 0;
}
f(1);

// $ run --format short
// ! Line 6: `*` needs a number on its left, but got the string "text"
// exit 1
