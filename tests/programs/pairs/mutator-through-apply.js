const p = pair(1, 2); apply_in_underlying_javascript(set_tail, list(p, true));
tail(p) + 1;

// $ run --format short
// exit 1
