const missing: { a: number } = { b: 1 };
const optional: { a?: number } = { b: 1 };
const wrong: { a: number } = { a: "1" };
const longer: [number, number, number] = pair(1, 2);
const negated: Not<number> = 1;
const both: (number | string) & (string | null) = 1;
function stranger(x: unknown): y is number { return true; }
function counts(x: unknown): x is number { return 1; }
({ a: 1 }).b + 1;
missing.a = 2;
const n: number = 1;
n.a;

// $ check --analysis none --format short --variant extended
// ! Line 1: the value of `missing` must have type `{ a: number }`, but has type `{ b: 1 }`
// ! Line 3: the value of `wrong` must have type `{ a: number }`, but has type `{ a: "1" }`
// ! Line 4: the value of `longer` must have type `[number, number, number]`, but has type `Pair<1, 2>`
// ! Line 5: the value of `negated` must have type `Not<number>`, but has type `1`
// ! Line 6: the value of `both` must have type `(number | string) & (string | null)`, but has type `1`
// ! Line 7: `y` is not a parameter of this function
// ! Line 8: the result must have type `boolean`, but has type `1`
// ! Line 9: the left operand of `+` must have type `number`, but has type `undefined`
// ! Line 10: a record cannot be changed (make a new one with `{ ...r, a: x }`)
// ! Line 12: the value before `.` must be a record, but has type `number`
// exit 3
