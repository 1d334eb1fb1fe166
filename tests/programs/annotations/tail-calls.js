// The casts that wait for a result merge, so 100 million tail calls take constant space.
function typed(n: number, last): number { return n === 0 ? last : untyped(n - 1, last); }
function untyped(n, last) { return n === 0 ? last : typed(n - 1, last); }
display(typed(100000000, 42));
// The value comes from the unannotated function, so only a waiting cast can catch it.
typed(1000001, "wrong");

// $ run --format short --analysis none --memory-limit 50 --stack-limit 8
// > 42
// ! Line 2: the function's result must be a number, but got the string "wrong"
// exit 1
