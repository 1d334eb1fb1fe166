const id = x => x;
const count = (...xs: number[]) => array_length(xs);
display(count(1, 2));
count(1, id("two"));

// $ run --annotations deep --format short
// > 2
// ! Line 4: the argument for `xs` must have type `number[]`, but `value[1]` is the string "two"
// exit 1
