// A typed call skips the cast that an untyped one then fails.
const first = (xs: Pair<number, List<number>>): number => head(xs);
const dynamic = x => x;
display(first(list(1, 2)));
display(first(dynamic(list(1, "a"))));

// $ run --annotations deep --format short
// > 1
// ! Line 5: the argument for `xs` must have type `Pair<number, List<number>>`, but `head(tail(value))` is the string "a"
// exit 1
