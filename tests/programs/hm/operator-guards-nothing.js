// `&&` is an operator, so a test on its left guards only the branches of a conditional.
const positive = x => is_number(x) && x > 0;
positive("a");

// $ check --strict --analysis hm --format short
// ! Line 3: this has type `string`, but the function needs `number`
// exit 3
