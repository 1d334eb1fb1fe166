const p = pair(1, 2); apply_in_underlying_javascript(set_tail, list(p, true));
tail(p) + 1;

// $ run --format short
// ! Line 2: `+` needs a number or a string on its left, but got true
// exit 1
