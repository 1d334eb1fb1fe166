// 0 and -0 are equal, and still different arguments.
const sign = x => 1 / x > 0 ? 1 : "minus";
is_number(sign(0)) ? sign(-0) * 2 : 0;

// $ run --format short
// ! Line 3: `*` needs a number on its left, but got the string "minus"
// exit 1
