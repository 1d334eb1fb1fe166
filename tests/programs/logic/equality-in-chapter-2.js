display(1 === 1); display("a" !== "b");
null === null;

// $ run --chapter 2 --format short
// > true
// > true
// ! Line 2: `===` needs a number or a string on its left, but got null (before Source §3, `===` and `!==` compare only two numbers or two strings)
// exit 1
