const mine = 1;

// $ run --prepend imports/given.js
// > "given"
// > undefined
