// The mathematics of Source §1.

/// The absolute value of `x`.
function math_abs(x: number): number { return math_abs(x); }
/// The angle in radians whose cosine is `x`.
function math_acos(x: number): number { return math_acos(x); }
/// The inverse hyperbolic cosine of `x`.
function math_acosh(x: number): number { return math_acosh(x); }
/// The angle in radians whose sine is `x`.
function math_asin(x: number): number { return math_asin(x); }
/// The inverse hyperbolic sine of `x`.
function math_asinh(x: number): number { return math_asinh(x); }
/// The angle in radians whose tangent is `x`.
function math_atan(x: number): number { return math_atan(x); }
/// The inverse hyperbolic tangent of `x`.
function math_atanh(x: number): number { return math_atanh(x); }
/// The cube root of `x`.
function math_cbrt(x: number): number { return math_cbrt(x); }
/// The least integer that is not below `x`.
function math_ceil(x: number): number { return math_ceil(x); }
/// The number of leading zero bits of `x` as an integer of 32 bits.
function math_clz32(x: number): number { return math_clz32(x); }
/// The cosine of `x` radians.
function math_cos(x: number): number { return math_cos(x); }
/// The hyperbolic cosine of `x`.
function math_cosh(x: number): number { return math_cosh(x); }
/// The number e to the power `x`.
function math_exp(x: number): number { return math_exp(x); }
/// `math_exp(x) - 1`, accurately for small `x`.
function math_expm1(x: number): number { return math_expm1(x); }
/// The greatest integer that is not above `x`.
function math_floor(x: number): number { return math_floor(x); }
/// The number of single precision that is nearest to `x`.
function math_fround(x: number): number { return math_fround(x); }
/// The natural logarithm of `x`.
function math_log(x: number): number { return math_log(x); }
/// `math_log(1 + x)`, accurately for small `x`.
function math_log1p(x: number): number { return math_log1p(x); }
/// The logarithm of `x` to base 2.
function math_log2(x: number): number { return math_log2(x); }
/// The logarithm of `x` to base 10.
function math_log10(x: number): number { return math_log10(x); }
/// The integer nearest to `x`, or the greater of two that are as near.
function math_round(x: number): number { return math_round(x); }
/// 1 if `x` is positive, -1 if it is negative, and otherwise `x`.
function math_sign(x: number): number { return math_sign(x); }
/// The sine of `x` radians.
function math_sin(x: number): number { return math_sin(x); }
/// The hyperbolic sine of `x`.
function math_sinh(x: number): number { return math_sinh(x); }
/// The square root of `x`.
function math_sqrt(x: number): number { return math_sqrt(x); }
/// The tangent of `x` radians.
function math_tan(x: number): number { return math_tan(x); }
/// The hyperbolic tangent of `x`.
function math_tanh(x: number): number { return math_tanh(x); }
/// `x` without its fraction.
function math_trunc(x: number): number { return math_trunc(x); }
/// `base` to the power `exponent`.
function math_pow(base: number, exponent: number): number { return math_pow(base, exponent); }
/// The angle in radians from the x axis to the point (`x`, `y`).
function math_atan2(y: number, x: number): number { return math_atan2(y, x); }
/// The product of `x` and `y` as integers of 32 bits, wrapping round.
function math_imul(x: number, y: number): number { return math_imul(x, y); }
/// A random number that is at least 0 and below 1.
function math_random(): number { return math_random(); }

/// The greatest of the arguments.
function math_max(...xs: number[]): any {
    let largest: number = -Infinity;
    for (let i: number = 0; i < array_length(xs); i = i + 1) {
        largest = math_max(largest, xs[i]);
    }
    return largest;
}

/// The least of the arguments.
function math_min(...xs: number[]): any {
    let smallest: number = Infinity;
    for (let i: number = 0; i < array_length(xs); i = i + 1) {
        smallest = math_min(smallest, xs[i]);
    }
    return smallest;
}

/// The square root of the sum of the squares of the arguments.
function math_hypot(...xs: number[]): any { return $hypot(xs); }
