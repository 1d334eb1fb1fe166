// No record of the program passes for a rune, and no field of a rune can be read.
const inside = heart.$Rune;
display(inside);
const forged = { $Rune: pair(1, display), Rune: inside };
show(forged);

// $ run --format short --variant extended --use rune
// > undefined
// ! Line 5: `show` needs a rune, but got {"$Rune": [1, function display(x, ...label) { [implementatio...
// exit 1
