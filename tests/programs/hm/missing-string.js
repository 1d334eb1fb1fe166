// The specification says that `prompt` returns a string.
prompt("name?") + "!";

// $ run --analysis hm --format short
// ! Line 2: `+` needs a number or a string on its left, but got null
// exit 1
