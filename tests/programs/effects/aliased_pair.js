// A write through another name ends what a test of the head showed.
function f(b, c) {
    if (is_number(head(b))) {
        set_head(c, "no");
        return head(b) * 2;
    }
    return 0;
}
display(f(pair(1, 2), pair(1, 2)));
const box = pair(0, 0);
f(box, box);

// $ run --format short
// > 2
// ! Line 5: `*` needs a number on its left, but got the string "no"
// exit 1
