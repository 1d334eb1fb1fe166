// A loop carries its writes and assignments round to its start.
const p = pair(1, 2);
let n = 1;
for (let i = 0; i < 3; i = i + 1) {
    display(n * 2);
    n = head(p);
    set_head(p, "one");
}

// $ run --format short
// > 2
// > 2
// ! Line 5: `*` needs a number on its left, but got the string "one"
// exit 1
