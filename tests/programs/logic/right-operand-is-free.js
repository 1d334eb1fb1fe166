display(true && 1); display(false || "s"); display(false && error("no"));
1 && true;

// $ run --format short
// > 1
// > "s"
// > false
// exit 1
