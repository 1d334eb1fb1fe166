display(1 === 1); display("a" !== "b");
null === null;

// $ run --chapter 2 --format short
// > true
// > true
// exit 1
