display("before");
error(list(1, "two"), "went wrong:");

// $ run --format short
// > "before"
// ! Line 2: Error: went wrong: [1, ["two", null]]
// exit 1
