display(true && 1); display(false || "s"); display(false && error("no"));
1 && true;

// $ run --format short
// > 1
// > "s"
// > false
// ! Line 2: a condition needs a boolean, but got the number 1 (compare it with something, as in `x !== 0`)
// exit 1
