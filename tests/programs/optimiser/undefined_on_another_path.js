// One loop serves two closures, and runs first while the variables of the second are not yet defined.
function repeat(f, n) {
    let sum = 0;
    for (let i = 0; i < n; i = i + 1) { sum = sum + f(i); }
    return sum;
}
const choose = (first, f, g) => first ? f : g;
const plain = i => i;
const rows = [repeat(choose(true, plain, plain), 300), 5];
const text = "ab";
let flag = true;
function later() {
    return i => { flag = !flag; return char_at(text, i % 2) === "a" && flag ? 0 : rows[i % array_length(rows)]; };
}
display(repeat(choose(false, plain, later()), 4));
flag;

// $ run
// > 89710
// > true
