// Section 3.3: a call within an arrow whose domain is no longer dynamic needs no cast.
function len(s: string): number {
    return 1;
}
function foo(x: any) {
    return is_number(x) ? x + 1 : len(x);
}
foo(42) * 2;

// $ types --analysis occurrence
// > len: (s: string) => number
// > foo: ((x: number) => number) & ((x: any & Not<number>) => number)

// $ casts --all --run --analysis occurrence --format short
// > gradual.js:2:14: removed parameter cast (string): its function is never called
// > gradual.js:3:12: removed result cast (number): its function is never called
// > gradual.js:6:12: removed condition cast (boolean): the value has type `true` here
// > gradual.js:6:27: removed operand cast (number | string): `x` has type `42` in every call that gets here
// > gradual.js:6:31: removed operand cast (like the left): the value has type `1` here
// > gradual.js:6:35: removed callee cast (function): no call of its function reaches it
// > gradual.js:8:1: removed callee cast (function): `foo` is a function that takes these arguments
// > gradual.js:8:1: removed operand cast (number): the value has type `number` here
// > gradual.js:8:11: removed operand cast (number): the value has type `2` here
// > Casts: 9 inserted, 0 kept, 0 executed
// ! 86

// $ casts --analysis logical --format short
// > gradual.js:2:14: kept parameter cast (string): `s` has type `unknown`, and may not be `string`
// > Casts: 9 inserted, 1 kept
