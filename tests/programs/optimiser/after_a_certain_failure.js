// The code after a cast that must fail has types that contradict each other, and is still compiled.
let v = 1;
function spoil() {
    v = "";
}
function twice(x, y) {
    y = y + y;
    z => y;
}
spoil();
twice(v - 0, v);

// $ run --format short
// ! Line 11: `-` needs a number on its left, but got the string ""
// exit 1
