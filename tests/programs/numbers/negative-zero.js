display(1 / (0 * -1)); display(1 / -0); display(1 / (-4 % 2)); display(1 / (0 - 0)); display(1 / math_round(-0.2));
function neg(x) { return -x; } display(1 / neg(0)); display(1 / math_floor(-0)); display(1 / math_min(0, -0)); -0;

// $ run
// > -Infinity
// > -Infinity
// > -Infinity
// > Infinity
// > -Infinity
// > -Infinity
// > -Infinity
// > -Infinity
// > 0
