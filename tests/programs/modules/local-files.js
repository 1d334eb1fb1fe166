import { square, base as b } from "./imports/lib/math.js";
import { twice } from "./imports/util.js";
twice(square)(b);

// $ run
// > 3
// > 84
