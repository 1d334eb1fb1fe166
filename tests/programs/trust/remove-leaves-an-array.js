// `remove` gives what follows the element without looking at it, and that may be no pair.
const numbers: List<number> = remove(1, pair(1, [2, null, 3]));
display(numbers);

// $ run --annotations deep --variant extended --format short
// ! Line 2: this initialiser must have type `List<number>`, but got the array [2, null, 3]
// exit 1
