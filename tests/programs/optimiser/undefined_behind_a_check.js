// A loop names a later function on a path that it does not take until that function is defined.
function total(n, from) {
    let sum = 0;
    for (let i = 0; i < n; i = i + 1) { sum = sum + (i >= from ? item(i) : 1); }
    return sum;
}
const first = total(4, math_random() + 9);
const items = [1, 2, 3, 4];
function item(i) { return items[i]; }
first + total(4, math_random() + 1.5) * 0 + total(4, 2);

// $ run
// > 13
