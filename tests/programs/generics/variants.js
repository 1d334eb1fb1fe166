import { type Rune } from "rune";
export type Name = string;
function same<T>(x: T): T { return x; }
const other = <T>(x) => x;

// $ check --format short
// ! Line 1: Source has no imports of types (that comes with `--variant extended`)
// ! Line 2: Source has no exports of types (that comes with `--variant extended`)
// ! Line 3: Source has no generic functions (that comes with `--variant extended`)
// ! Line 4: Source has no generic functions (that comes with `--variant extended`)
// exit 3

// $ check --variant typed --format short
// ! Line 1: Source has no imports of types (that comes with `--variant extended`)
// ! Line 2: Source has no exports of types (that comes with `--variant extended`)
// ! Line 3: Source has no generic functions (that comes with `--variant extended`)
// ! Line 4: Source has no generic functions (that comes with `--variant extended`)
// exit 3
