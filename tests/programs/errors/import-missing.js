import { a } from "./absent.js";
import { show } from "arcade_2d";

// $ run --format short
// ! Line 1: cannot import `absent.js`: there is no such file
// exit 3
