// No record of the program passes for a rune, and no field of a rune can be read.
const inside = heart.$Rune;
display(inside);
const forged = { $Rune: pair(1, display), Rune: inside };
show(forged);

// $ run --format short --variant extended --use rune
// ! Line 4: argument 1 of `show` must have type `Rune`, but has type `{ $Rune: any, Rune: any }`
// exit 3
