//! The values of name, number and string tokens, as strict JavaScript reads them.

use std::borrow::Cow;
use std::str::Chars;

use castoff_values::arithmetic::binary_integer;

/// A name with the characters that its `\u` escapes stand for, or what is wrong with one of those.
pub fn name(text: &str) -> Result<Cow<'_, str>, &'static str> {
    if !text.contains('\\') {
        return Ok(Cow::Borrowed(text));
    }
    let (mut name, mut chars) = (String::new(), text.chars());
    while let Some(c) = chars.next() {
        let meant = if c == '\\' { escape(&mut chars)?.and_then(char::from_u32) } else { Some(c) };
        name.push(meant.ok_or("half of a surrogate pair cannot stand in a name")?);
    }
    Ok(Cow::Owned(name))
}

/// The value of a number token, or what is wrong with it.
pub fn number(text: &str) -> Result<f64, String> {
    let radix = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => 16,
        [b'0', b'o' | b'O', ..] => 8,
        [b'0', b'b' | b'B', ..] => 2,
        [b'0', b'0'..=b'9', ..] => return Err("a number cannot start with an extra 0".to_owned()),
        _ => 10,
    };
    let value = if radix == 10 { text.parse().ok() } else { binary_integer(&text[2..], radix) };
    value.ok_or_else(|| {
        "this is neither a number nor a name, which cannot start with a digit".into()
    })
}

/// The UTF-16 code units of a string token, quotes included in `text`, or what is wrong with it.
pub fn string(text: &str) -> Result<Vec<u16>, &'static str> {
    let mut units = Vec::with_capacity(text.len());
    // A line break in backquotes or after a backslash is one `\n`, however it is written.
    let lines = text.contains('\r').then(|| text.replace("\r\n", "\n").replace('\r', "\n"));
    let text = lines.as_deref().unwrap_or(text);
    let mut chars = text[1..text.len() - 1].chars();
    while let Some(c) = chars.next() {
        let code = match c {
            '$' if text.starts_with('`') && chars.as_str().starts_with('{') => {
                return Err("a Source string cannot hold `${...}`: join strings with `+`");
            }
            '\\' => escape(&mut chars)?,
            _ => Some(u32::from(c)),
        };
        match code.map(|code| char::from_u32(code).ok_or(code as u16)) {
            Some(Ok(c)) => units.extend_from_slice(c.encode_utf16(&mut [0; 2])),
            Some(Err(surrogate)) => units.push(surrogate),
            None => {}
        }
    }
    Ok(units)
}

/// The code point that follows a backslash. An escaped line break has none.
fn escape(chars: &mut Chars) -> Result<Option<u32>, &'static str> {
    let (first, rest) = (chars.next(), chars.as_str());
    let mut hexadecimal = |digits: Option<&str>, braces: usize| {
        let digits = digits.filter(|digits| digits.bytes().all(|b| b.is_ascii_hexdigit()))?;
        *chars = rest[digits.len() + braces..].chars();
        u32::from_str_radix(digits, 16).ok().filter(|&code| code <= u32::from(char::MAX))
    };
    Ok(Some(match first {
        None | Some('\n' | '\u{2028}' | '\u{2029}') => return Ok(None),
        Some('0') if !rest.starts_with(|c: char| c.is_ascii_digit()) => 0,
        Some('0'..='9') => return Err("a digit cannot follow `\\` in a string, except in `\\0`"),
        Some('b') => 8,
        Some('t') => 9,
        Some('n') => 10,
        Some('v') => 11,
        Some('f') => 12,
        Some('r') => 13,
        Some('x') => hexadecimal(rest.get(..2), 0).ok_or("`\\x` needs two hexadecimal digits")?,
        Some('u') => match rest.strip_prefix('{') {
            Some(braced) => hexadecimal(braced.split_once('}').map(|(digits, _)| digits), 2),
            None => hexadecimal(rest.get(..4), 0),
        }
        .ok_or("`\\u` needs four hexadecimal digits, or a code point in braces")?,
        Some(other) => u32::from(other),
    }))
}
