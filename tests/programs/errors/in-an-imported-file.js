import { fail } from "./imports/fails.js";
fail(true);

// $ run --format short
// ! [imports/fails.js] Line 2: `*` needs a number on its left, but got true
// exit 1
