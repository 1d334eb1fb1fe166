import { a } from "./absent.js";
import { show } from "arcade_2d";

// $ run --format short
// ! Line 1: cannot import `absent.js`: there is no such file
// ! Line 2: the module "arcade_2d" is not available (the modules are `rune`, `curve`, `sound`, `pix_n_flix`, `binary_tree`, `repeat`, `plotly`; the path of a file starts with `./`)
// exit 3
