// Inlining keeps each closure's identity, and the sharing of its variables.
function counter() {
    let count = 0;
    return pair(() => { count = count + 1; return count; }, () => count);
}
function twice(f) {
    return x => f(f(x));
}
function same() {
    return x => x;
}
const counters = [counter(), counter()];
const later = [];
for (let i = 0; i < 5; i = i + 1) {
    head(counters[i % 2])();
    later[i] = () => i;
}
display(list(tail(counters[0])(), tail(counters[1])(), later[0](), later[4]()));
display(same() === same());
const steps = [x => x + 1, twice(x => x * 2), twice(twice(x => x - 3)), math_abs, same()];
let value = 0;
for (let i = 0; i < 12; i = i + 1) {
    value = steps[i % 5](value);
}
value;

// $ run --format short
// > [3, [2, [0, [4, null]]]]
// > false
// > 100
