//! Numbers from text, for `atoi`, `strtod` and `scanf`.

use super::characters::is_space;
use super::{Answer, Code};
use crate::run::machine::Machine;
use crate::types::Type;
use crate::value::Value;

pub(super) fn find(name: &str) -> Option<Code> {
    Some(match name {
        "atoi" | "atol" | "atoll" => {
            |machine, a| machine.parse(a[0], Value::NULL, |text| integer(text, 10, Type::LONG))
        }
        "strtol" | "strtoll" => |machine, a| {
            machine.parse(a[0], a[1], |text| integer(text, a[2].bits as u32, Type::LONG))
        },
        "strtoul" | "strtoull" => |machine, a| {
            machine.parse(a[0], a[1], |text| integer(text, a[2].bits as u32, Type::UNSIGNED_LONG))
        },
        "atof" => |machine, a| machine.parse(a[0], Value::NULL, |text| real(text, Type::DOUBLE)),
        "strtod" => |machine, a| machine.parse(a[0], a[1], |text| real(text, Type::DOUBLE)),
        "strtof" => |machine, a| machine.parse(a[0], a[1], |text| real(text, Type::FLOAT)),
        _ => return None,
    })
}

impl Machine<'_> {
    /// Reads the number at the start of a string, and stores through `end` where it ends.
    fn parse(
        &mut self,
        start: Value,
        end: Value,
        read: impl Fn(&[u8]) -> Option<(Value, usize)>,
    ) -> Answer {
        let text = self.memory.rest_of_block(start.bits);
        let blanks = text.iter().take_while(|&&byte| is_space(byte)).count();
        let (bits, length) =
            read(&text[blanks..]).map_or((0, 0), |(value, length)| (value.bits, blanks + length));
        self.memory.string_up_to(start.bits, length.max(blanks) + 1)?;
        if end.bits != 0 {
            self.memory.write(end.bits, Value::address(start.bits + length as u64))?;
        }
        self.charge(length.max(blanks) / 4)?;
        Ok(bits)
    }
}

fn sign_length(text: &[u8]) -> usize {
    usize::from(matches!(text.first(), Some(b'+' | b'-')))
}

fn digit_count(text: &[u8], radix: u32) -> usize {
    text.iter().take_while(|&&byte| char::from(byte).is_digit(radix)).count()
}

/// The whole number that `text` starts with, and its length. With the radix 0, it is written as in
/// C. One that is too large for `ty` gives the nearest that fits.
pub(super) fn integer(text: &[u8], radix: u32, ty: Type) -> Option<(Value, usize)> {
    let mut start = sign_length(text);
    let has_prefix =
        matches!(&text[start..], [b'0', b'x' | b'X', digit, ..] if digit.is_ascii_hexdigit());
    let radix = match radix {
        0 | 16 if has_prefix => {
            start += 2;
            16
        }
        0 if text[start..].starts_with(b"0") => 8,
        0 => 10,
        2..=36 => radix,
        _ => return None,
    };
    let digits = &text[start..start + digit_count(&text[start..], radix)];
    if digits.is_empty() {
        return None;
    }
    let magnitude = u64::from_str_radix(&String::from_utf8_lossy(digits), radix).ok();
    let signed = |magnitude: u64| {
        if text[0] == b'-' { -i128::from(magnitude) } else { i128::from(magnitude) }
    };
    let bits = match magnitude {
        None if ty.is_unsigned() => u64::MAX,
        Some(magnitude) if ty.is_unsigned() => signed(magnitude) as u64,
        _ => signed(magnitude.unwrap_or(u64::MAX)).clamp(i64::MIN.into(), i64::MAX.into()) as u64,
    };
    Some((Value { ty, bits }, start + digits.len()))
}

/// The real number that `text` starts with, and its length.
pub(super) fn real(text: &[u8], ty: Type) -> Option<(Value, usize)> {
    let mut end = sign_length(text);
    let is_next = |word: &&str| {
        text[end..]
            .get(..word.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
    };
    if let Some(word) = ["infinity", "inf", "nan"].into_iter().find(is_next) {
        end += word.len();
    } else {
        end += digit_count(&text[end..], 10);
        if text.get(end) == Some(&b'.') {
            end += 1 + digit_count(&text[end + 1..], 10);
        }
        if let [b'e' | b'E', exponent @ ..] = &text[end..] {
            let digits = digit_count(&exponent[sign_length(exponent)..], 10);
            end += if digits > 0 { 1 + sign_length(exponent) + digits } else { 0 };
        }
    }
    let digits = String::from_utf8_lossy(&text[..end]);
    let value = if ty == Type::FLOAT {
        Value::float(digits.parse().ok()?)
    } else {
        Value::double(digits.parse().ok()?)
    };
    Some((value, end))
}
