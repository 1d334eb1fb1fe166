// Each clash is reported, and types that share a value do not clash.
const either: number | string = 1;
const narrower: string = either;
const wider: number | string | boolean = either;
const flag: boolean = either;
const small: 1 | 2 = 3;
const anything: any = true;
const count: number = anything;
const untyped = "text";
untyped * 2;
either as 7;
either as undefined;
const word: number = typeof either;

// $ check --analysis none --format short --chapter 1
// ! Line 5: the value of `flag` must have type `boolean`, but has type `number | string`
// ! Line 6: the value of `small` must have type `1 | 2`, but has type `3`
// ! Line 12: the value before `as` must have type `undefined`, but has type `number | string`
// ! Line 13: the value of `word` must have type `number`, but has type `string`
// exit 3
