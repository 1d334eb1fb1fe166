// In Source §1 and §2, `===` takes what `<` takes.
// chapter: 1
// goal: 2
const same = (x, y) => x === y;
display(same("a", "a"));
same(true, true);
