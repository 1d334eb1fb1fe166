function f(a, ...r) { return pair(a, r); } display(f(1)); display(f(...[1, 2], 3, ...[4])); display(arity(f)); display(math_max(...[1, 9, 3]));
display(apply_in_underlying_javascript(f, list(1, 2, 3)));
f(...[]);

// $ run --format short
// > [1, []]
// > [1, [2, 3, 4]]
// > 1
// > 9
// > [1, [2, 3]]
// ! Line 3: `f` takes at least 1 argument, but got 0
// exit 1
