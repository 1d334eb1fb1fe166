// A test of a new pair or record refines what it was made from.
type Mixed = { a: number, b: boolean } | { a: boolean, b: number };
function paired(x: unknown, y: unknown): number {
    const p = pair(x, y);
    return is_number(head(p)) && is_number(tail(p)) ? x + y : 0;
}
function updated(x: Mixed): boolean {
    const y = { ...x, c: 0 };
    return is_number(y.a) ? x.b : x.a;
}
function dropped(x: Mixed): boolean {
    const y = { ...x, delete b };
    return is_number(y.a) ? x.b : x.a;
}
// The field that is tested is no longer the one that `x` has.
function replaced(x: Mixed): boolean {
    const y = { ...x, a: 0 };
    return is_number(y.a) ? x.b : false;
}

// $ check --strict --analysis occurrence --variant extended --format short
// ! Warning on line 18: this branch cannot be reached
// ! Line 18: the value has type `number | boolean`, and may not be `boolean` (keep what is read in a constant, and test that)
// exit 3
