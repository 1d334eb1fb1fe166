display("before");
error(list(1, "two"), "went wrong:");

// $ run --format short
// > "before"
// exit 1
