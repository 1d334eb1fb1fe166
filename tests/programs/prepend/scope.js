const k = 20;
display(k + theirs());
display(tick() + tick());
display(same(true, true));

// $ run --chapter 1 --prepend imports/given.js
// > "given"
// > 21
// > 3
// > true
// > true

// $ repl --chapter 1 --prepend imports/given.js
// > "given"
// > undefined
// > 21
// > 21
// > 3
// > 3
// > true
// > true

// $ run --format short --prepend imports/failing.js --prepend imports/given.js
// > "given"
// ! [imports/failing.js] Line 2: Error: "broken"
// exit 1

// $ repl --format short --prepend imports/failing.js
// > "given"
// ! [imports/failing.js] Line 2: Error: "broken"
// exit 1

// $ run --format short --prepend imports/absent.js
// ! Error: cannot read `imports/absent.js`: No such file or directory (os error 2)
// exit 2
