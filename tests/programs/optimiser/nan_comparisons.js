// A false comparison says nothing of a number that may be NaN.
function clamp(x) {
    return x < 0 ? 0 : x > 3 ? 3 : x;
}
function place(x) {
    return x <= 1 ? "low" : x > 1 ? "high" : "neither";
}
const numbers = [-1, 2, NaN, 9];
for (let i = 0; i < 4; i = i + 1) {
    const x = numbers[i];
    display(list(clamp(x), place(x), x === x, math_min(x, 1), math_max(1, x), x * 2));
}

// $ run --format short
// > [0, ["low", [true, [-1, [1, [-2, null]]]]]]
// > [2, ["high", [true, [1, [2, [4, null]]]]]]
// > [NaN, ["neither", [false, [NaN, [NaN, [NaN, null]]]]]]
// > [3, ["high", [true, [1, [9, [18, null]]]]]]
// > [3, ["high", [true, [1, [9, [18, null]]]]]]
