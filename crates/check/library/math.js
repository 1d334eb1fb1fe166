// The mathematics of Source §1.

function math_abs(x: number): number { return math_abs(x); }
function math_acos(x: number): number { return math_acos(x); }
function math_acosh(x: number): number { return math_acosh(x); }
function math_asin(x: number): number { return math_asin(x); }
function math_asinh(x: number): number { return math_asinh(x); }
function math_atan(x: number): number { return math_atan(x); }
function math_atanh(x: number): number { return math_atanh(x); }
function math_cbrt(x: number): number { return math_cbrt(x); }
function math_ceil(x: number): number { return math_ceil(x); }
function math_clz32(x: number): number { return math_clz32(x); }
function math_cos(x: number): number { return math_cos(x); }
function math_cosh(x: number): number { return math_cosh(x); }
function math_exp(x: number): number { return math_exp(x); }
function math_expm1(x: number): number { return math_expm1(x); }
function math_floor(x: number): number { return math_floor(x); }
function math_fround(x: number): number { return math_fround(x); }
function math_log(x: number): number { return math_log(x); }
function math_log1p(x: number): number { return math_log1p(x); }
function math_log2(x: number): number { return math_log2(x); }
function math_log10(x: number): number { return math_log10(x); }
function math_round(x: number): number { return math_round(x); }
function math_sign(x: number): number { return math_sign(x); }
function math_sin(x: number): number { return math_sin(x); }
function math_sinh(x: number): number { return math_sinh(x); }
function math_sqrt(x: number): number { return math_sqrt(x); }
function math_tan(x: number): number { return math_tan(x); }
function math_tanh(x: number): number { return math_tanh(x); }
function math_trunc(x: number): number { return math_trunc(x); }
function math_pow(base: number, exponent: number): number { return math_pow(base, exponent); }
function math_atan2(y: number, x: number): number { return math_atan2(y, x); }
function math_imul(x: number, y: number): number { return math_imul(x, y); }
function math_random(): number { return math_random(); }

function math_max(...xs: number[]): any {
    let largest: number = -Infinity;
    for (let i: number = 0; i < array_length(xs); i = i + 1) {
        largest = math_max(largest, xs[i]);
    }
    return largest;
}

function math_min(...xs: number[]): any {
    let smallest: number = Infinity;
    for (let i: number = 0; i < array_length(xs); i = i + 1) {
        smallest = math_min(smallest, xs[i]);
    }
    return smallest;
}

function math_hypot(...xs: number[]): any { return $hypot(xs); }
