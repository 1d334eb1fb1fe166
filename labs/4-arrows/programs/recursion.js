// The result of a recursive function is a least fixed point.
// goal: 0
function size(x) {
    return is_number(x) ? (x < 1 ? 0 : 1 + size(x - 1)) : is_string(x) ? size(3) : false;
}
display(size("abc") * 2);
!size(null);
