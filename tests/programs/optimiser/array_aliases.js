// A write through one name is seen through another, even when it moves the elements.
function shift(a, b) {
    const before = a[0];
    b[0] = before + 1;
    return a[0] + before;
}
function extend(a, b) {
    let total = 0;
    for (let i = 0; i < 40; i = i + 1) {
        b[i + 1] = a[i] + 1;
        total = total + a[i + 1] + array_length(a);
    }
    return total;
}
function swap_parts(p, q) {
    const first = head(p);
    q[0] = tail(p);
    set_tail(q, first);
    return p[0] - p[1];
}
const one = [1];
const cell = pair(1, 5);
display(shift(one, one));
display(shift(one, [0]));
display(extend(one, one));
swap_parts(cell, cell);

// $ run --format short
// > 3
// > 4
// > 1760
// > 4
