// The tests split the arguments in 2^24 ways, which no analysis may list.
function f(x0, x1, x2, x3, x4, x5, x6, x7, x8, x9, x10, x11, x12, x13, x14, x15, x16, x17,
           x18, x19, x20, x21, x22, x23) {
    return (is_number(x0) ? x0 : 1) + (is_number(x1) ? x1 : 1) + (is_number(x2) ? x2 : 1)
        + (is_number(x3) ? x3 : 1) + (is_number(x4) ? x4 : 1) + (is_number(x5) ? x5 : 1)
        + (is_number(x6) ? x6 : 1) + (is_number(x7) ? x7 : 1) + (is_number(x8) ? x8 : 1)
        + (is_number(x9) ? x9 : 1) + (is_number(x10) ? x10 : 1) + (is_number(x11) ? x11 : 1)
        + (is_number(x12) ? x12 : 1) + (is_number(x13) ? x13 : 1) + (is_number(x14) ? x14 : 1)
        + (is_number(x15) ? x15 : 1) + (is_number(x16) ? x16 : 1) + (is_number(x17) ? x17 : 1)
        + (is_number(x18) ? x18 : 1) + (is_number(x19) ? x19 : 1) + (is_number(x20) ? x20 : 1)
        + (is_number(x21) ? x21 : 1) + (is_number(x22) ? x22 : 1) + (is_number(x23) ? x23 : 1);
}
const v = math_random() < 2 ? 2 : "two";
f(v, v, v, v, v, v, v, v, v, v, v, v, v, v, v, v, v, v, v, v, v, v, v, v);

// $ run --stack-limit 8 --format short
// > 48
