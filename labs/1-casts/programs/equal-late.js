// From Source §3 on, `===` takes anything.
// goal: 0
const same = (x, y) => x === y;
same(true, null);
