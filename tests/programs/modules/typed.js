import { beside, heart } from "rune";
import { rotate_around_origin, unit_line } from "curve";

const pair_of: (rune: Rune) => Rune = (rune: Rune): Rune => beside(rune, rune);
const line: Curve = unit_line;
pair_of(heart);
pair_of(1);
beside(heart, line);
rotate_around_origin(0, 0, 1);

// $ check --format short
// ! Line 7: argument 1 of `pair_of` must have type `Rune`, but has type `1`
// ! Line 8: argument 2 of `beside` must have type `Rune`, but has type `Curve`
// ! Line 9: `rotate_around_origin` takes 1 argument, but is given 3 (that was right in an older edition of `curve`: write `rotate_around_origin_3D(a, b, c)`)
// exit 3
