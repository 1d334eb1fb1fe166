// No integer can hold -0, so ranges must know where it may arise.
function show(x) {
    return display(1 / x);
}
for (let i = -1; i <= 1; i = i + 1) {
    show(i * 0);
    show(-i);
    show(i % 1);
    show(math_round(i / 4));
    show(math_min(0, i * 0));
    show(math_max(-0, i * 0));
}

// $ run --format short
// > -Infinity
// > 1
// > -Infinity
// > -Infinity
// > -Infinity
// > -Infinity
// > Infinity
// > -Infinity
// > Infinity
// > Infinity
// > Infinity
// > Infinity
// > Infinity
// > -1
// > Infinity
// > Infinity
// > Infinity
// > Infinity
// > Infinity
