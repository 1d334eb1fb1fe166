import { Tree, type Order, type Pont, type insert, type Less, type Point as List } from "./imports/trees.js";
import { type Lost } from "./imports/none.js";
type Less = number;
type Own = 1;
export { Own, type Missing, type Own as Twice, type Less as Twice };
const quiet: Order<Lost<1>> = 1;

// $ check --variant extended --format short
// ! Line 1: that file exports `Tree` as a type, not as a value (write `type Tree`)
// ! Line 1: that file does not export the type `Order`
// ! Line 1: that file does not export the type `Pont` (did you mean `Point`?)
// ! Line 1: that file does not export the type `insert`
// ! Line 1: the type `List` is predeclared (choose another name)
// ! Line 2: cannot import `imports/none.js`: there is no such file
// ! Line 3: the type `Less` is declared twice (choose another name)
// ! Line 5: `Own` is not declared in this file (to export the type, write `type Own`)
// ! Line 5: the type `Missing` is not declared in this file
// ! Line 5: the type `Twice` is exported twice
// exit 3
