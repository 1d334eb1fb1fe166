// Variables that functions assign: in registers across loops, and as integers in memory.
function early() { return late + 1; }
let total = 0;
let top = -1;
const add = x => { total = total + x; top = top - 1; };
function run(n, callback) {
    for (let i = 0; i < n; i = i + 1) {
        add(i);
        if (total > 40) { return i; }
        if (i === 3) { callback(); }
    }
    return -1;
}
display([run(5, () => { total = 100; }), total, top]);
total = 0;
display([run(5, () => 0), total, top]);

function counter(step) {
    let at = 0;
    return n => { for (let i = 0; i < n; i = i + 1) { at = at - 1; if (at < -9) { break; } } return at * step; };
}
const first = counter(1);
const second = counter(-2);
display([first(3), second(4), first(30), second(1)]);

const name = x => x === 0 ? "a" : x === 1 ? "b" : x === 2 ? "c" : x === 3 ? "d" : x === 5 ? "e" : x === 6 ? "f" : "?";
display(accumulate((x, s) => name(x) + s, "", list(0, -0, 1, 1.5, "2", 4, 6, -1, NaN, 4294967296, undefined)));

early();
let late = 1;
late = late + 1;

// $ run --format short
// > [4, 104, -6]
// > [-1, 10, -11]
// > [-3, 8, -10, 10]
// > "aab???f????"
// ! Line 2: `late` is used before its declaration has run (move the declaration before this use)
// exit 1
