display(math_round(2.5)); display(math_round(-2.5)); display(math_round(0.49999999999999994)); display(math_max()); display(math_min());
display(math_pow(1, Infinity)); display(math_pow(-8, 1 / 3)); display(math_pow(2, 53)); display(math_sign(-3)); display(math_clz32(0)); display(math_clz32(-1));
display(math_imul(65536, 65537)); display(math_fround(5.05)); display(math_trunc(-4.7)); display(math_abs(-2147483648)); math_floor(1e300);

// $ run
// > 3
// > -2
// > 0
// > -Infinity
// > Infinity
// > NaN
// > NaN
// > 9007199254740992
// > -1
// > 32
// > 0
// > 65536
// > 5.050000190734863
// > -4
// > 2147483648
// > 1e+300
