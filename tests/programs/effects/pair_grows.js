// A pair that gets a third element is no longer one.
function f(p, q) {
    if (is_pair(p)) {
        q[2] = 0;
        return head(p);
    }
    return 0;
}
const p = pair(1, 2);
f(p, p);

// $ run --format short
// ! Line 5: `head` needs a pair, but got the array [1, 2, 0]
// exit 1
