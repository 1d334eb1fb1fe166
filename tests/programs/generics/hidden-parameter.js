function outer<T>(x: T): number {
    function same<T>(y: T): T { return y; }
    function confused<T>(y: T): T { return x; }
    return 1;
}

// $ check --strict --analysis occurrence --variant extended --format short
// ! Line 3: the result must be `T'`, but has type `T`
// exit 3
