const base = 10;
function add(x) {
    return x + base;
}
add(1)
let total = 0;
for (let i = 0; i < 4; i = i + 1) {
    total = total + add(i);
}
display(total, "total:");
const xs = map(add, list(1, 2));
accumulate((x, y) => x + y, 0, xs); // a comment
add;

// $ repl
// > undefined
// > undefined
// > 11
// > undefined
// > 46
// > total: 46
// > 46
// > undefined
// > 23
// > function add(x) {
// >   return x + base;
// > }
