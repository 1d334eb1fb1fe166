//! JavaScript's arithmetic and its `Math`, on doubles.
//!
//! Each operation is one row of a table, which gives it a C function. Constant folding and the
//! interpreter call that function, and so does compiled code where the processor has no instruction
//! for the job. So a program gets the same bits whichever of them does the work.
//!
//! ```
//! use castoff_values::arithmetic::Operator;
//!
//! let remainder = Operator::Remainder.function();
//! assert_eq!(remainder(-7.0, 2.0), -1.0);
//! ```
//!
//! The invariant is that a result which is NaN is the default NaN. The runtime uses other NaNs for
//! the values that are no numbers.

/// Declares an enum of operations on numbers, from the name and the meaning of each.
macro_rules! operations {
    ($doc:literal $ty:ident $parameters:tt: $native:ty; $($variant:ident $name:literal => $body:expr,)*) => {
        #[doc = $doc]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $ty {
            $(#[doc = concat!("`", $name, "`.")] $variant,)*
        }

        impl $ty {
            /// Every one.
            #[doc(hidden)]
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// How a program writes it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The function that computes it.
            #[doc(hidden)]
            #[inline]
            pub fn function(self) -> $native {
                match self {
                    $(Self::$variant => operations!(@function $parameters $body),)*
                }
            }
        }
    };
    (@function ($($parameter:ident),*) $body:expr) => {{
        extern "C" fn function($($parameter: f64),*) -> f64 {
            let result: f64 = $body;
            if result.is_nan() { f64::NAN } else { result }
        }
        function
    }};
}

operations! {
    "A function from two numbers to one." Operator(x, y): extern "C" fn(f64, f64) -> f64;
    Add "+" => x + y,
    Subtract "-" => x - y,
    Multiply "*" => x * y,
    Divide "/" => x / y,
    Remainder "%" => remainder(x, y),
    Min "math_min" => min(x, y),
    Max "math_max" => -min(-x, -y),
    Pow "math_pow" => pow(x, y),
    Atan2 "math_atan2" => libm::atan2(x, y),
    Imul "math_imul" => to_uint32(x).wrapping_mul(to_uint32(y)).cast_signed().into(),
}

operations! {
    "A function from one number to another." MathFunction(x): extern "C" fn(f64) -> f64;
    Abs "math_abs" => x.abs(),
    Acos "math_acos" => libm::acos(x),
    Acosh "math_acosh" => libm::acosh(x),
    Asin "math_asin" => libm::asin(x),
    Asinh "math_asinh" => libm::asinh(x),
    Atan "math_atan" => libm::atan(x),
    Atanh "math_atanh" => libm::atanh(x),
    Cbrt "math_cbrt" => libm::cbrt(x),
    Ceil "math_ceil" => x.ceil(),
    Clz32 "math_clz32" => to_uint32(x).leading_zeros().into(),
    Cos "math_cos" => libm::cos(x),
    Cosh "math_cosh" => libm::cosh(x),
    Exp "math_exp" => exp(x),
    Expm1 "math_expm1" => libm::expm1(x),
    Floor "math_floor" => x.floor(),
    Fround "math_fround" => (x as f32).into(),
    Log "math_log" => libm::log(x),
    Log1p "math_log1p" => libm::log1p(x),
    Log2 "math_log2" => libm::log2(x),
    Log10 "math_log10" => libm::log10(x),
    Round "math_round" => round(x),
    Sign "math_sign" => if x == 0.0 { x } else { x.signum() },
    Sin "math_sin" => libm::sin(x),
    Sinh "math_sinh" => libm::sinh(x),
    Sqrt "math_sqrt" => x.sqrt(),
    Tan "math_tan" => libm::tan(x),
    Tanh "math_tanh" => libm::tanh(x),
    Trunc "math_trunc" => x.trunc(),
}

/// A comparison. `>` and `>=` are these with their operands exchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    /// `<`.
    Less,
    /// `<=`.
    LessOrEqual,
    /// `===`.
    Equal,
}

impl Comparison {
    /// Its outcome for two numbers.
    #[inline]
    pub fn holds(self, a: f64, b: f64) -> bool {
        match self {
            Self::Less => a < b,
            Self::LessOrEqual => a <= b,
            Self::Equal => a == b,
        }
    }
}

/// The whole part of `x`, modulo 2³².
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

/// Dividing integers is much quicker than the general algorithm. The result has the sign of `x`.
fn remainder(x: f64, y: f64) -> f64 {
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
pub fn hypot(numbers: &[f64]) -> f64 {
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

/// An integer of any length in a radix that is a power of two, rounded once, as the standard asks.
pub fn binary_integer(digits: &str, radix: u32) -> Option<f64> {
    let (mut leading, mut scale) = (0_u128, 1.0);
    for digit in digits.chars() {
        let digit = u128::from(digit.to_digit(radix)?);
        if leading >> 120 == 0 {
            leading = leading * u128::from(radix) + digit;
        } else {
            // So far down, a digit can only break a tie.
            leading |= u128::from(digit != 0);
            scale *= f64::from(radix);
        }
    }
    (!digits.is_empty()).then_some(leading as f64 * scale)
}
