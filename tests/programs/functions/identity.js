function make() { return x => x; } const f = make(); display(f === f); display(make() === make()); display(pair(1, 2) === pair(1, 2));
function id(x) { return x; } id(1); id("a"); display(id === id(id)); display(head === head); display(null === undefined); 1 === "1";

// $ run
// > true
// > false
// > false
// > true
// > true
// > false
// > false
