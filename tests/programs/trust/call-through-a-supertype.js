// A call fits the type that it is made at, and breaks one that the same function has passed.
const dynamic = x => x;
const narrow: (x: number) => number = (x: any): number => 1;
const wide: (x: number | string) => number = dynamic(narrow);
wide("a");

// $ run --annotations deep --variant extended --format short
// ! Line 5: argument 1 of a call must keep to `(x: number) => number`, but got the string "a"
// exit 1
