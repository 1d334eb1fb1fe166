import { a } from "./absent.js";
import { show } from "rune";

// $ run --format short
// ! Line 1: cannot import `absent.js`: there is no such file
// ! Line 2: the module "rune" is not available (Castoff has no Source Academy modules; the path of a file starts with `./`)
// exit 3
