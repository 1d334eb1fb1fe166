// A spread argument decides at run time which parameter gets what, and whether the call is valid.
const kinds = (x, y, ...others) => list(is_number(x), is_number(y), is_string(others[0]));
display(kinds(...[], 1, "a"));
display(kinds(...["a"], 1, "b"));
display(kinds(1, ...[], ...[2], "c"));
const add = (x, y) => x + y;
display(add(...[1, 2]));
add(...[1, 2], 3);

// $ run --format short
// > [true, [false, [false, null]]]
// > [false, [true, [true, null]]]
// > [true, [true, [true, null]]]
// > 3
// ! Line 8: `add` takes 2 arguments, but got 3
// exit 1
