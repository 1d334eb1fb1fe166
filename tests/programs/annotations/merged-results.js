// Different casts wait for one result, and the innermost that it fails is blamed.
function wide(n: number, last): number | string { return narrow(n - 1, last); }
function narrow(n: number, last): number | boolean { return plain(n, last); }
function plain(n, last) { return n <= 0 ? last : wide(n, last); }
function through(f: (n: number) => number, n: number): number { return n === 0 ? 0 : f(n - 1); }
const bounce = n => through(bounce, n);
display(bounce(1000000));
display(wide(1000000, 1));
wide(1000000, true);

// $ run --format short --stack-limit 8
// > 0
// > 1
// ! Line 2: the function's result must be a number or a string, but got true
// exit 1
