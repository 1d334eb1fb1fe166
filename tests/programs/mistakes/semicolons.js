const a = 1
const b = 2
display(a + b)

// $ check --analysis none --format short
// ! Line 1: missing `;` at the end of the statement
// ! Line 2: missing `;` at the end of the statement
// ! Line 3: missing `;` at the end of the statement
// exit 3
