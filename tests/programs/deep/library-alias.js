// The library made the call, so the user's call is blamed, and none of its arguments.
const apply_to_all = map;
const twice = (x: number) => 2 * x;
apply_to_all(
    twice,
    list("s"));

// $ run --annotations deep --format short
// ! Line 4: the argument for `x` must have type `number`, but got the string "s"
// exit 1
