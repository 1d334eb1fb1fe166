function rest<T>(xs: Pair<T, List<T>>): List<T> { return tail(xs); }
function lie<T>(x: T): T { return "anything"; }
const raw = (x => x)(pair(1, 2));
display(rest(list(1, "a")));
display(lie(1));
rest(raw);

// $ run --variant extended --format short
// > ["a", null]
// > "anything"
// ! Line 1: this value must be a pair or null, but got the number 2
// exit 1

// $ run --annotations deep --variant extended --format short
// > ["a", null]
// > "anything"
// ! Line 6: the argument for `xs` must have type `Pair<T, List<T>>`, but `tail(value)` is the number 2
// exit 1
