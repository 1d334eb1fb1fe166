//! Numbers to and from text, as JavaScript converts them.

use castoff_values::arithmetic::binary_integer;

use crate::string::Units;

/// Appends `number` as `String(number)` would.
pub(crate) fn write(text: &mut String, number: f64) {
    match number as i32 {
        whole if f64::from(whole) == number => text.push_str(itoa::Buffer::new().format(whole)),
        _ => text.push_str(ryu_js::Buffer::new().format(number)),
    }
}

fn is_space(c: char) -> bool {
    (c.is_whitespace() && c != '\u{85}') || c == '\u{FEFF}'
}

/// `Number(text)`.
pub(crate) fn from_text(text: &str) -> f64 {
    let text = text.trim_matches(is_space);
    let radix: u32 = match text.get(..2) {
        _ if text.is_empty() => return 0.0,
        Some("0x" | "0X") => 16,
        Some("0o" | "0O") => 8,
        Some("0b" | "0B") => 2,
        _ => {
            let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
            let is_decimal = unsigned.starts_with(|c: char| c.is_ascii_digit() || c == '.');
            let is_number = is_decimal || unsigned == "Infinity";
            return text.parse().ok().filter(|_| is_number).unwrap_or(f64::NAN);
        }
    };
    binary_integer(&text[2..], radix).unwrap_or(f64::NAN)
}

/// `parseInt`, for a radix from 2 to 36.
pub(crate) fn parse_int(units: Units<'_>, radix: u32) -> f64 {
    let character = |unit: u16| char::from_u32(unit.into()).unwrap_or(char::REPLACEMENT_CHARACTER);
    let mut rest = units.iter().map(character).skip_while(|&c| is_space(c)).peekable();
    let negative = rest.next_if(|c| matches!(c, '+' | '-')) == Some('-');
    let mut digits = String::new();
    if radix == 16 && rest.next_if_eq(&'0').is_some() {
        let prefixed = rest.next_if(|c| matches!(c, 'x' | 'X')).is_some();
        if !prefixed {
            digits.push('0');
        }
    }
    digits.extend(rest.take_while(|c| c.is_digit(radix)));
    let values = digits.chars().filter_map(|c| c.to_digit(radix));
    let magnitude = match radix {
        _ if digits.is_empty() => f64::NAN,
        10 => digits.parse().unwrap_or(f64::NAN),
        2 | 4 | 8 | 16 | 32 => binary_integer(&digits, radix).unwrap_or(f64::NAN),
        _ => from_digits(values, radix),
    };
    if negative { -magnitude } else { magnitude }
}

/// The standard allows an approximation here. Taking digits 32 bits at a time gives V8's.
fn from_digits(digits: impl Iterator<Item = u32>, radix: u32) -> f64 {
    let (mut total, mut part, mut scale) = (0.0, 0, 1);
    for digit in digits {
        if scale * radix > u32::MAX / 36 {
            (total, part, scale) = (total * f64::from(scale) + f64::from(part), 0, 1);
        }
        (part, scale) = (part * radix + digit, scale * radix);
    }
    total * f64::from(scale) + f64::from(part)
}
