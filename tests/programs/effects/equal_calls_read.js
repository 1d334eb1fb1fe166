// Nor if something that it reads has changed between them.
let held = 1;
const get = () => held;
if (is_number(get())) {
    held = "one";
    get() * 2;
}

// $ run --format short
// ! Line 6: `*` needs a number on its left, but got the string "one"
// exit 1
