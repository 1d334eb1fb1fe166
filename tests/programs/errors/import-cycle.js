import { a } from "./imports/a.js";

// $ run --format short
// ! [imports/b.js] Line 1: the imports form a cycle: imports/a.js -> imports/b.js -> imports/a.js (move what the files share into a file of its own)
// exit 3
