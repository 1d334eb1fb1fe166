const k = "mine";
:type theirs()
:type k
theirs();
ticks = 10;
tick();

// $ repl --analysis full --prepend imports/given.js
// > "given"
// > undefined
// > 1
// > "mine"
// > 1
// > 10
// > 11
