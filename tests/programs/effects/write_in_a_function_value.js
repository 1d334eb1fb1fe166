// Any call of an unknown function may write.
function f(p, visit) {
    const numeric = is_number(head(p));
    apply_in_underlying_javascript(visit, list(p, null));
    return numeric ? head(p) * 2 : 0;
}
display(f(pair(1, 2), pair));
f(pair(1, 2), set_head);

// $ run --format short
// > 2
// ! Line 5: `*` needs a number on its left, but got null
// exit 1
