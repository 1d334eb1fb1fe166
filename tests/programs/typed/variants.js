const xs: List<number> = error("not run");
const both: number & unknown = 1;

// $ check --analysis none --format short --variant default
// ! Line 1: untyped Source has no types (that comes with `--variant typed`)
// ! Line 2: Source has no intersection types (that comes with `--variant extended`)
// ! Line 2: untyped Source has no types (that comes with `--variant typed`)
// exit 3

// $ check --analysis none --format short --chapter 1
// ! Line 1: there is no type `List` (it comes with `--chapter 2`)
// ! Line 2: Source has no intersection types (that comes with `--variant extended`)
// ! Line 2: there is no type `unknown` (it comes with `--variant extended`)
// exit 3

// $ check --analysis none --format short --variant extended
