// An addable variable can be a string, or never be settled.
// goal: 0
function repeat(s, n) {
    return n < 1 ? "" : s + repeat(s, n - 1);
}
const larger = (x, y) => x < y ? y : x;
repeat("ab", 3);
