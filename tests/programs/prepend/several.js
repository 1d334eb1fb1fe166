const side: Side = unit * 2;
side;

// $ run --prepend imports/given.js --prepend imports/typed.js
// > "given"
// > 4

// $ check --format short --prepend imports/typed.js --prepend imports/given.js
// ! [imports/typed.js] Line 2: `k` is not declared
// exit 3
