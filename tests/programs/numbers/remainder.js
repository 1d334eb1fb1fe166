function r(a, b) { return a % b; }
display(r(7, 3)); display(r(-7, 3)); display(r(7, -3)); display(r(7, 0)); display(r(5.5, 2)); display(r(1e300, 7));
display(r(Infinity, 2)); display(r(2, Infinity)); display(r(-2147483648, -1)); 1 / r(-2147483648, -1);

// $ run
// > 1
// > -1
// > 1
// > NaN
// > 1.5
// > 1
// > NaN
// > 2
// > 0
// > -Infinity
