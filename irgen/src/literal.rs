//! Constants from text and back.

use crate::value::Value;
use std::io::Write;

/// The value of a number, a character constant, `true` or `false`, or what is wrong with it.
pub(crate) fn scalar(text: &str) -> Result<Value, String> {
    match text.chars().next() {
        Some('t' | 'T') => Ok(Value::Bool(true)),
        Some('f' | 'F') => Ok(Value::Bool(false)),
        Some('0'..='9' | '.') => number(text),
        _ => match string(text)?[..] {
            [byte] => Ok(Value::Char(byte as i8)),
            [] => Err("a character constant cannot be empty".into()),
            _ => {
                Err("a character constant holds one ASCII character; a string takes double quotes"
                    .into())
            }
        },
    }
}

fn number(text: &str) -> Result<Value, String> {
    let lower = text.to_ascii_lowercase();
    let too_large = || "this number is too large".to_string();
    if !lower.starts_with("0x") && lower.contains(['.', 'e']) {
        let value = match lower.strip_suffix('f') {
            Some(digits) => {
                digits.parse().ok().filter(|value: &f32| value.is_finite()).map(Value::Float)
            }
            None => lower.parse().ok().filter(|value: &f64| value.is_finite()).map(Value::Double),
        };
        return value.ok_or_else(too_large);
    }
    let digits = lower.trim_end_matches('l');
    let is_long = digits.len() < lower.len();
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0b", rest)) => (2, rest),
        _ if digits.starts_with('0') => (8, digits),
        _ => (10, digits),
    };
    if radix == 8 && digits.contains(['8', '9']) {
        return Err("a number that starts with 0 is octal, and has no digit 8 or 9".into());
    }
    let value = i64::from_str_radix(digits, radix).map_err(|_| too_large())?;
    match i32::try_from(value) {
        Ok(small) if !is_long => Ok(Value::Int(small)),
        _ => Ok(Value::Long(value)),
    }
}

/// The bytes between the quotes of `text`, with C's escapes worked out.
pub(crate) fn string(text: &str) -> Result<Vec<u8>, String> {
    let mut chars = text.chars();
    chars.next();
    chars.next_back();
    let mut bytes = Vec::new();
    let mut rest = chars.as_str();
    while let Some((plain, escape)) = rest.split_once('\\') {
        bytes.extend(plain.bytes());
        let digits = |from: usize, radix, most| {
            escape[from..].chars().take(most).take_while(|c| c.is_digit(radix)).count()
        };
        let coded = |from: usize, radix, most| {
            let end = from + digits(from, radix, most);
            (u8::from_str_radix(&escape[from..end], radix).ok(), end)
        };
        let first = escape.chars().next().unwrap_or('\\');
        let (byte, length) = match first {
            '0'..='7' => coded(0, 8, 3),
            'x' => coded(1, 16, 2),
            _ => (
                ESCAPES.iter().find(|(letter, _)| *letter == first).map(|&(_, byte)| byte),
                first.len_utf8(),
            ),
        };
        bytes.push(byte.ok_or_else(|| {
            format!("`\\{}` is not an escape; write `\\\\` for a backslash", &escape[..length])
        })?);
        rest = escape.get(length..).unwrap_or_default();
    }
    bytes.extend(rest.bytes());
    Ok(bytes)
}

const ESCAPES: [(char, u8); 12] = [
    ('n', b'\n'),
    ('t', b'\t'),
    ('r', b'\r'),
    ('a', 7),
    ('b', 8),
    ('f', 12),
    ('v', 11),
    ('\\', b'\\'),
    ('\'', b'\''),
    ('"', b'"'),
    ('?', b'?'),
    ('%', b'%'),
];

/// Writes `bytes` between `quote`s so that [`string`] gives them back.
pub(crate) fn write_quoted(out: &mut Vec<u8>, bytes: &[u8], quote: u8) {
    out.push(quote);
    for chunk in bytes.utf8_chunks() {
        let all = chunk
            .valid()
            .bytes()
            .map(|byte| (byte, true))
            .chain(chunk.invalid().iter().map(|&byte| (byte, false)));
        for (byte, is_text) in all {
            match ESCAPES[..8].iter().find(|&&(_, known)| known == byte) {
                Some(&(letter, _)) => out.extend([b'\\', letter as u8]),
                None if byte == quote => out.extend([b'\\', byte]),
                None if is_text && !byte.is_ascii_control() => out.push(byte),
                None if bytes == [0] => out.extend(b"\\0"),
                None => drop(write!(out, "\\{byte:03o}")),
            }
        }
    }
    out.push(quote);
}

/// Writes a constant so that it reads back with the same value, and computes in the same precision.
pub(crate) fn write_value(out: &mut Vec<u8>, value: Value) {
    match value {
        Value::Bool(value) => out.extend(if value { &b"true"[..] } else { b"false" }),
        Value::Char(value) => write_quoted(out, &[value as u8], b'\''),
        Value::Float(value) => drop(write!(out, "{value:?}f")),
        Value::Double(value) => drop(write!(out, "{value:?}")),
        Value::Long(value) => drop(write!(out, "{value}L")),
        _ => out.extend(itoa::Buffer::new().format(value.integer().unwrap_or(0)).as_bytes()),
    }
}

/// The bytes between the quotes of a Pascal string, in which a doubled quote stands for one.
pub(crate) fn pascal_string(text: &str) -> Vec<u8> {
    let mut chars = text.chars();
    let (quote, _) = (chars.next(), chars.next_back());
    if quote == Some('\'') {
        chars.as_str().replace("''", "'").into()
    } else {
        chars.as_str().into()
    }
}

/// Only C reads `010` as octal.
pub(crate) fn without_leading_zeros(number: &str) -> &str {
    let rest = number.trim_start_matches('0');
    if rest.starts_with(|c: char| c.is_ascii_digit()) { rest } else { number }
}
