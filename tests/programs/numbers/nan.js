const n = 0 / 0;
display(n === n); display(n !== n); display(n < 1); display(n >= 1); display(!(n < 1)); display(is_number(n));
display(math_max(1, n)); display(math_min(n, 1)); display(equal(n, n)); display(member(n, list(n))); const p = pair(n, -n); is_number(tail(p));

// $ run
// > false
// > true
// > false
// > false
// > true
// > true
// > NaN
// > NaN
// > false
// > null
// > true
