true and false;

// $ check --analysis none --format short
// ! Line 1: Source has no `and` operator (write `&&` for "and", and `||` for "or")
// exit 3
