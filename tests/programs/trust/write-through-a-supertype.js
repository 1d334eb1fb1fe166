// The write fits the type that it is made at, and breaks one that the same array has passed.
const numbers: number[] = [1, 2];
const mixed: (number | string)[] = numbers;
mixed[0] = "a";

// $ run --annotations deep --variant extended --format short
// ! Line 4: this write must keep to `number[]`, but it stores the string "a"
// exit 1
