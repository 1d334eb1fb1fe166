// The first operand of `+` that is surely a number or a string decides. `===` is free from §3 on.
const n: number = 1;
const s: string = "a";
const either: number | string = n;
n + s;
true + s;
const sum: string = either + n;
const open: string = either + either;
either < true;
n === s;
-s;
!n;
n && true;
const last: string = n > 0 || s;
const never_null: null = n > 0 && s;
s ? 1 : 2;

// $ check --analysis none --format short --chapter 2
// ! Line 5: the right operand of `+` must have type `number`, but has type `string`
// ! Line 6: the left operand of `+` must have type `string`, but has type `true`
// ! Line 7: the value of `sum` must have type `string`, but has type `number`
// ! Line 9: the right operand of `<` must have type `number | string`, but has type `true`
// ! Line 10: the right operand of `===` must have type `number`, but has type `string`
// ! Line 11: the operand of `-` must have type `number`, but has type `string`
// ! Line 12: the operand of `!` must have type `boolean`, but has type `number`
// ! Line 13: the left operand of `&&` must have type `boolean`, but has type `number`
// ! Line 15: the value of `never_null` must have type `null`, but has type `boolean | string`
// ! Line 16: the condition must have type `boolean`, but has type `string`
// exit 3

// $ check --analysis none --format short --chapter 3
// ! Line 5: the right operand of `+` must have type `number`, but has type `string`
// ! Line 6: the left operand of `+` must have type `string`, but has type `true`
// ! Line 7: the value of `sum` must have type `string`, but has type `number`
// ! Line 9: the right operand of `<` must have type `number | string`, but has type `true`
// ! Line 11: the operand of `-` must have type `number`, but has type `string`
// ! Line 12: the operand of `!` must have type `boolean`, but has type `number`
// ! Line 13: the left operand of `&&` must have type `boolean`, but has type `number`
// ! Line 15: the value of `never_null` must have type `null`, but has type `boolean | string`
// ! Line 16: the condition must have type `boolean`, but has type `string`
// exit 3
