// A function with the name of one of the library's tests is no test.
function f(is_number, x) {
    return is_number(x) ? x * 2 : 0;
}
f(x => true, "text");

// $ run --format short
// ! Line 3: `*` needs a number on its left, but got the string "text"
// exit 1
