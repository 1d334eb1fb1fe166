//! JavaScript's `Math` and `%`, as functions that compiled code can call without the machine.
//!
//! None returns a NaN that could be taken for a tag.

use crate::Value;

/// A function of one number.
pub type Unary = extern "C" fn(f64) -> f64;
/// A function of two numbers.
pub type Binary = extern "C" fn(f64, f64) -> f64;

/// Makes a `match` from names to C functions.
macro_rules! by_name {
    ($name:expr, $parameters:tt, $($text:literal => $body:expr,)*) => {
        match $name {
            $($text => Some(by_name!(@function $parameters $body)),)*
            _ => None,
        }
    };
    (@function ($($parameter:ident),*) $body:expr) => {{
        extern "C" fn function($($parameter: f64),*) -> f64 {
            Value::number($body).float()
        }
        function
    }};
}

/// The library's function of one number with this name, such as `math_sin`.
pub fn unary(name: &str) -> Option<Unary> {
    by_name! { name, (x),
        "math_abs" => x.abs(),
        "math_acos" => libm::acos(x),
        "math_acosh" => libm::acosh(x),
        "math_asin" => libm::asin(x),
        "math_asinh" => libm::asinh(x),
        "math_atan" => libm::atan(x),
        "math_atanh" => libm::atanh(x),
        "math_cbrt" => libm::cbrt(x),
        "math_ceil" => x.ceil(),
        "math_clz32" => to_uint32(x).leading_zeros().into(),
        "math_cos" => libm::cos(x),
        "math_cosh" => libm::cosh(x),
        "math_exp" => exp(x),
        "math_expm1" => libm::expm1(x),
        "math_floor" => x.floor(),
        "math_fround" => (x as f32).into(),
        "math_log" => libm::log(x),
        "math_log1p" => libm::log1p(x),
        "math_log2" => libm::log2(x),
        "math_log10" => libm::log10(x),
        "math_round" => round(x),
        "math_sign" => if x == 0.0 { x } else { x.signum() },
        "math_sin" => libm::sin(x),
        "math_sinh" => libm::sinh(x),
        "math_sqrt" => x.sqrt(),
        "math_tan" => libm::tan(x),
        "math_tanh" => libm::tanh(x),
        "math_trunc" => x.trunc(),
    }
}

/// The library's function of two numbers with this name, such as `math_pow`, or the operator `%`.
pub fn binary(name: &str) -> Option<Binary> {
    by_name! { name, (x, y),
        "%" => remainder(x, y),
        "math_atan2" => libm::atan2(x, y),
        "math_imul" => to_uint32(x).wrapping_mul(to_uint32(y)).cast_signed().into(),
        "math_max" => -min(-x, -y),
        "math_min" => min(x, y),
        "math_pow" => pow(x, y),
    }
}

fn to_uint32(x: f64) -> u32 {
    const EXACT: f64 = (1_u64 << 63) as f64;
    (if x.abs() < EXACT { x } else { x % 4_294_967_296.0 }) as i64 as u32
}

/// The usual algorithm is out by one in the last place at 1, where people compare it with `math_E`.
fn exp(x: f64) -> f64 {
    if x == 1.0 { std::f64::consts::E } else { libm::exp(x) }
}

/// Halves go up, and a zero keeps the sign of `x`.
fn round(x: f64) -> f64 {
    let floor = x.floor();
    (if x - floor >= 0.5 { floor + 1.0 } else { floor }).copysign(x)
}

pub(crate) fn remainder(x: f64, y: f64) -> f64 {
    let (whole_x, whole_y) = (x.abs() as i64, y.abs() as i64);
    let is_exact = |whole: i64, float: f64| whole != i64::MAX && whole as f64 == float.abs();
    if whole_y != 0 && is_exact(whole_x, x) && is_exact(whole_y, y) {
        ((whole_x % whole_y) as f64).copysign(x)
    } else {
        x % y
    }
}

/// NaN wins, and -0 is below 0.
fn min(x: f64, y: f64) -> f64 {
    if x.is_nan() || y.is_nan() { f64::NAN } else { std::cmp::min_by(x, y, f64::total_cmp) }
}

/// C says that 1 to any power is 1, and JavaScript does not.
fn pow(x: f64, y: f64) -> f64 {
    if x.abs() == 1.0 && !y.is_finite() { f64::NAN } else { x.powf(y) }
}

/// The root of the sum of squares, scaled against overflow and summed by Kahan's method.
pub(crate) fn hypot(numbers: &[f64]) -> f64 {
    let largest = numbers.iter().fold(0.0, |largest, x| x.abs().max(largest));
    if largest == f64::INFINITY {
        return largest;
    }
    if numbers.iter().any(|x| x.is_nan()) {
        return f64::NAN;
    }
    if largest == 0.0 {
        return 0.0;
    }
    let (mut sum, mut lost) = (0.0_f64, 0.0);
    for x in numbers {
        let term = (x / largest) * (x / largest) - lost;
        let next = sum + term;
        (sum, lost) = (next, (next - sum) - term);
    }
    sum.sqrt() * largest
}
