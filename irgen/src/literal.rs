//! Constants from text and back.

use crate::types::Type;
use crate::value::Value;
use std::io::Write;

/// The value of a number, a character constant, `true` or `false`, or what is wrong with it.
pub(crate) fn scalar(text: &str) -> Result<Value, String> {
    match text.chars().next() {
        Some('t' | 'T') => Ok(Value::bool(true)),
        Some('f' | 'F') => Ok(Value::bool(false)),
        Some('0'..='9' | '.') => number(text),
        _ => match string(text)?[..] {
            [byte] => Ok(Value::char(byte)),
            [] => Err("a character constant cannot be empty".into()),
            _ => {
                Err("a character constant holds one ASCII character; a string takes double quotes"
                    .into())
            }
        },
    }
}

/// A real number that is too large is an infinity.
fn number(text: &str) -> Result<Value, String> {
    let lower = text.to_ascii_lowercase();
    let is_hexadecimal = lower.starts_with("0x");
    if lower.contains(if is_hexadecimal { ['p', '.'] } else { ['e', '.'] }) {
        return real(&lower).ok_or_else(|| "this number is malformed".into());
    }
    let digits = lower.trim_end_matches(['u', 'l']);
    let suffix = &lower[digits.len()..];
    let (radix, digits) = match digits.split_at_checked(2) {
        Some(("0x", rest)) => (16, rest),
        Some(("0b", rest)) => (2, rest),
        _ if digits.starts_with('0') => (8, digits),
        _ => (10, digits),
    };
    if radix == 8 && digits.contains(['8', '9']) {
        return Err("a number that starts with 0 is octal, and has no digit 8 or 9".into());
    }
    let bits = u64::from_str_radix(digits, radix).map_err(|_| "this number is too large")?;

    // The constant has the first of these types that holds it (C17, section 6.4.4.1).
    let types = [
        Type::INT,
        Type::UNSIGNED,
        Type::LONG,
        Type::UNSIGNED_LONG,
        Type::LONG_LONG,
        Type::UNSIGNED_LONG_LONG,
    ];
    for ty in types.into_iter().skip(2 * suffix.matches('l').count()) {
        let is_allowed =
            if suffix.contains('u') { ty.is_unsigned() } else { radix != 10 || !ty.is_unsigned() };
        let value_bits = 8 * ty.width() - u32::from(!ty.is_unsigned());
        if is_allowed && bits <= u64::MAX >> (64 - value_bits) {
            return Ok(Value { ty, bits });
        }
    }
    Ok(Value { ty: Type::UNSIGNED_LONG, bits })
}

fn real(text: &str) -> Option<Value> {
    let (digits, is_float) = (text.trim_end_matches(['f', 'l']), text.ends_with('f'));
    let Some(hexadecimal) = digits.strip_prefix("0x") else {
        return if is_float {
            digits.parse().ok().map(Value::float)
        } else {
            digits.parse().ok().map(Value::double)
        };
    };
    let (mantissa, exponent) = hexadecimal.split_once('p')?;
    let places = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let whole = u128::from_str_radix(&mantissa.replace('.', ""), 16).ok()?;
    let value =
        libm::ldexp(whole as f64, exponent.parse::<i32>().ok()?.saturating_sub(4 * places as i32));
    Some(if is_float { Value::float(value as f32) } else { Value::double(value) })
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
        if first == '\n' {
            // The string goes on in the next line.
            rest = &escape[1..];
            continue;
        }
        let (byte, length) = match first {
            '0'..='7' => coded(0, 8, 3),
            'x' => coded(1, 16, 2),
            'e' => (Some(27), 1),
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

/// The first escape in `text` that only gcc knows.
pub(crate) fn unusual_escape(text: &str) -> Option<char> {
    let mut chars = text.chars();
    while chars.any(|c| c == '\\') {
        if let Some(letter @ ('e' | '%')) = chars.next() {
            return Some(letter);
        }
    }
    None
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

/// Writes the digits of a constant, and the suffix that gives its type if there is one.
pub(crate) fn write_value(out: &mut Vec<u8>, value: Value, float_suffix: &str) {
    let real = f64::from_bits(value.bits);
    let text = match value.ty {
        Type::BOOL => (value.bits != 0).to_string(),
        Type::CHAR => return write_quoted(out, &[value.bits as u8], b'\''),
        Type::FLOAT if real.is_infinite() => format!("1e999{float_suffix}"),
        Type::DOUBLE if real.is_infinite() => "1e999".into(),
        Type::FLOAT => format!("{:?}{float_suffix}", real as f32),
        Type::DOUBLE => format!("{real:?}"),
        Type::UNSIGNED => format!("{}u", value.bits),
        Type::LONG => format!("{}L", value.bits as i64),
        Type::UNSIGNED_LONG => format!("{}uL", value.bits),
        Type::LONG_LONG => format!("{}LL", value.bits as i64),
        Type::UNSIGNED_LONG_LONG => format!("{}uLL", value.bits),
        Type::VOID_POINTER if value.bits == 0 => "NULL".into(),
        _ => (value.bits as i64).to_string(),
    };
    out.extend(text.bytes());
}

/// Whether [`write_value`] shows the type of a constant. If not, a cast must stand before it.
pub(crate) fn shows_its_type(value: Value) -> bool {
    value == Value::NULL
        || value.ty.is_number() && !(Type::SIGNED_CHAR..Type::INT).contains(&value.ty)
}

/// The bytes of a Pascal string. A doubled quote stands for one, and `#10` is a character's code.
pub(crate) fn pascal_string(text: &str) -> Vec<u8> {
    if !text.starts_with(['\'', '#']) {
        let mut chars = text.chars();
        chars.next();
        chars.next_back();
        return chars.as_str().into();
    }
    // The parts between the quotes are inside and outside the string in turn.
    let (mut bytes, last) = (Vec::new(), text.matches('\'').count());
    for (place, part) in text.split('\'').enumerate() {
        if place % 2 == 1 {
            bytes.extend(part.bytes());
        } else if part.is_empty() && place > 0 && place < last {
            bytes.push(b'\'');
        } else {
            bytes.extend(part.split('#').filter_map(|code| code.parse::<u8>().ok()));
        }
    }
    bytes
}

/// Only C reads `010` as octal.
pub(crate) fn without_leading_zeros(number: &str) -> &str {
    let rest = number.trim_start_matches('0');
    if rest.starts_with(|c: char| c.is_ascii_digit()) { rest } else { number }
}
