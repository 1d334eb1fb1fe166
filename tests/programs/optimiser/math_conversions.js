// The `math_` functions convert what they are given, as in JavaScript.
const values = ["4", true, null, undefined, "four", [9], 2.25];
for (let i = 0; i < array_length(values); i = i + 1) {
    display(list(math_sqrt(values[i]), math_max(values[i], 2)));
}

// $ run --format short
// > [2, [4, null]]
// > [1, [2, null]]
// > [0, [2, null]]
// > [NaN, [NaN, null]]
// > [NaN, [NaN, null]]
// > [3, [9, null]]
// > [1.5, [2.25, null]]
// > [1.5, [2.25, null]]
