:load imports/shapes.js
area(2);
:type area(pi)
:load imports/shapes.js
area(1);
import { pi as three } from "./imports/pi.js";
three;

// $ repl --analysis occurrence
// > "loaded"
// > "loaded"
// > 12
// > number
// > "loaded"
// > "loaded"
// > 3
// > undefined
// > 3
