// Each parameter is split by its own tests.
// goal: 0
function join(x, y) {
    return is_string(x) && is_string(y) ? x + y : is_number(x) && is_number(y) ? x * y : false;
}
display(join("a", "b") + "c");
display(-join(2, 3));
!join(2, "b");
