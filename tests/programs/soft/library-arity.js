// The function comes from the library, whose text the warning does not show.
math_exp(2, 3);

// $ check --analysis soft
// ! warning: this must fail: a call needs a function that takes 2 arguments, but gets a function of 1 parameter
// !  --> library-arity.js:2:1
// !   |
// ! 2 | math_exp(2, 3);
// !   | ^^^^^^^^
