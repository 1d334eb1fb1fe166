// The arrows must cover the arguments that fail every test, too.
// goal: 1
const f = x => is_number(x) ? x : -x;
f("a");
