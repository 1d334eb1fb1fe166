// As in JavaScript, spare arguments are dropped and missing ones are `undefined`.
display(apply_in_underlying_javascript((a, b) => list(a, b), list(1, 2, 3)));
display(apply_in_underlying_javascript((a, b) => list(a, b), list(1)));
display(apply_in_underlying_javascript((a, ...more) => pair(a, more), null));
display(apply_in_underlying_javascript((a, ...more) => pair(a, more), list(1, 2, 3)));
apply_in_underlying_javascript((a, b) => a + b, list(1));

// $ run --format short
// > [1, [2, null]]
// > [1, [undefined, null]]
// > [undefined, []]
// > [1, [2, 3]]
// ! Line 6: `+` needs a number on its right, as on its left, but got undefined
// exit 1
