function is_even(n) { return n === 0 ? true : is_odd(n - 1); }
function is_odd(n) { return n === 0 ? false : is_even(n - 1); }
is_even(100000000);

// $ run --memory-limit 8 --stack-limit 1
// > true
