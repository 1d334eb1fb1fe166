// The library's functions are values too, and a name that hides one is no test.
const tests = list(is_number, is_string, is_pair, is_null);
display(map(test => map(x => test(x), list(1, "a", pair(1, 2), null)), tests));
display(accumulate((f, x) => f(x), list(list(-4)), list(math_sqrt, math_abs, head, head)));
function hidden(is_number, x) {
    return is_number(x) ? x * 2 : 0;
}
display(hidden(is_number, "a"));
hidden(is_string, "a");

// $ run --format short
// > [ [true, [false, [false, [false, null]]]],
// > [ [false, [true, [false, [false, null]]]],
// > [ [false, [false, [true, [false, null]]]],
// > [[false, [false, [false, [true, null]]]], null]]]]
// > 2
// > 0
// ! Line 6: `*` needs a number on its left, but got the string "a"
// exit 1
