const nothing = first;
nothing(k);

// $ run --chapter 1 --format short --prepend imports/given.js
// > "given"
// ! [imports/given.js] Line 6: `head` needs a pair, but got the number 1
// exit 1
