// One round is not enough to find all that a recursive function returns.
// goal: 1
function parity(n) {
    return !is_number(n) || n < 1 ? 0 : is_number(parity(n - 1)) ? "odd" : 0;
}
parity(1) * 2;
