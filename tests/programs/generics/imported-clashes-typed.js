import { label } from "./imports/shapes.js";
const later = (): string => label(pair("a", "b"));

// $ check
// ! warning: argument 1 of `label` must have type `Pair<string, number>`, but has type `Pair<"a", "b">`
// !  --> imported-clashes-typed.js:2:35
// !   |
// ! 2 | const later = (): string => label(pair("a", "b"));
// !   |                                   ^^^^^^^^^^^^^^
// !   |
// !  ::: imports/shapes.js:3:26
// !   |
// ! 3 | export const label = (p: Pair<string, number>): string => head(p);
// !   |                          -------------------- because of this annotation
