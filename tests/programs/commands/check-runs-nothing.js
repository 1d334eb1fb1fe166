display(-1);

// $ check

// $ check --format json
// > {
// >   "diagnostics": []
// > }

// $ check --strict

// $ check --strict --analysis none --format short
// ! Line 1: this operand needs a cast
// exit 3
