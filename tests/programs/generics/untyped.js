import type { Point } from "rune";
function same<T>(x) { return x; }
const type = 1;

// $ check --variant default --format short
// ! Line 1: Source has no imports of types (that comes with `--variant extended`)
// ! Line 2: Source has no generic functions (that comes with `--variant extended`)
// exit 3
