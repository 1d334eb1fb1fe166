// Strict checking forgets what a write may change, and believes an annotation only on its own path.
function called(p: Pair<any, any>, g: () => void): number {
    if (is_number(head(p))) {
        g();
        return head(p);
    }
    return 0;
}
function saved(p: Pair<any, any>, g: () => void): number {
    const first = head(p);
    if (is_number(first)) {
        g();
        return first;
    }
    return 0;
}
function stored(p: Pair<number, number>, value: any): void {
    set_head(p, value);
}
function elsewhere(x: any) {
    if (is_number(x)) {
        const y: number = x;
    }
    return () => x * 2;
}
function library(x: any) {
    return stream_tail(x);
}

// $ check --strict --analysis logical --format short
// ! Line 5: the value has type `unknown`, and may not be `number` (keep what is read in a constant, and test that)
// ! Line 18: the value that is stored must be `number`, but has type `unknown`
// ! Line 24: `x` has type `unknown`, and may not be `number` (test the value before this use)
// ! Line 27: this argument must be `Stream<unknown>`, but has type `unknown`
// exit 3

// $ check --strict --analysis occurrence --format short
// ! Line 5: the value has type `unknown`, and may not be `number` (keep what is read in a constant, and test that)
// ! Line 18: the value that is stored must be `number`, but has type `unknown`
// ! Line 24: `x` has type `unknown`, and may not be `number` (test the value before this use)
// ! Line 27: this argument must be `Stream<unknown>`, but has type `unknown`
// exit 3
