// With `strict` true the inner conditional can only give `x`, a number. The call may never get there.
function is_one(x, strict) {
    return is_number(x) && (strict ? x : 0) === 1;
}
const f = v => is_one(v, true) ? 0 : v * 2;
map(f, list(1, "a"));

// $ run --format short
// ! Line 5: `*` needs a number on its left, but got the string "a"
// exit 1
