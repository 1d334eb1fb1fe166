// A counter is compared rightly with a limit that is a fraction, -0, NaN or infinite.
function outcomes(x) {
    let below = 0;
    let at_most = 0;
    let above = 0;
    let at_least = 0;
    for (let i = -20; i <= 20; i = i + 1) {
        below = i < x ? below + 1 : below;
        at_most = i <= x ? at_most + 1 : at_most;
        above = i > x ? above + 1 : above;
        at_least = i >= x ? at_least + 1 : at_least;
    }
    return [below, at_most, above, at_least];
}
function show(limits) {
    if (is_null(limits)) {
        return 0;
    } else {
        const count = show(tail(limits));
        display(outcomes(head(limits)), stringify(head(limits)));
        return count + 1;
    }
}
show(list(-0, 0.5, -0.5, 3, 5e-324, 1e300, -1e300, Infinity, -Infinity, NaN));

// $ run --format short
// > NaN [0, 0, 0, 0]
// > -Infinity [0, 0, 41, 41]
// > Infinity [41, 41, 0, 0]
// > -1e+300 [0, 0, 41, 41]
// > 1e+300 [41, 41, 0, 0]
// > 5e-324 [21, 21, 20, 20]
// > 3 [23, 24, 17, 18]
// > -0.5 [20, 20, 21, 21]
// > 0.5 [21, 21, 20, 20]
// > 0 [20, 21, 20, 21]
// > 10
