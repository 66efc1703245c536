//! The formats of C's `printf` and `scanf`, and numbers written as C writes them.
//!
//! The interpreter and the actions of a translation scheme both print through [`printf`], so a
//! format means the same in either. A conversion has these parts:
//!
//! ```text
//!   %  -0     8      .2         l     f
//!      flags  width  precision  size  letter
//! ```

mod field;

pub use field::general;

use field::Field;

/// The widest field and the most digits that a format may ask for.
const WIDEST: usize = 10_000;

/// A width or a precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Amount {
    /// The format gives none.
    Absent,
    /// The format gives it in digits.
    Fixed(usize),
    /// `*`: an argument of `printf` gives it.
    Star,
}

/// A `%` with what belongs to it.
#[derive(Clone, Copy, Debug)]
pub struct Conversion<'a> {
    flags: &'a [u8],
    /// `%*d`: `scanf` reads the value, and stores nothing.
    pub is_skipped: bool,
    /// The least characters to write, or the most to read.
    pub width: Amount,
    precision: Amount,
    /// The size in bits that `h` or `l` gives an integer.
    pub bits: Option<u32>,
    /// The letter, such as `d`.
    pub letter: u8,
    /// What stands between the brackets of `%[a-z]`.
    set: &'a [u8],
}

impl Conversion<'_> {
    /// Whether `%[…]` takes the byte.
    pub fn set_has(&self, byte: u8) -> bool {
        let is_negated = self.set.starts_with(b"^");
        let set = &self.set[usize::from(is_negated)..];
        let is_range = |at: usize| {
            set[at] == b'-' && at > 0 && set.get(at + 1).is_some_and(|&last| set[at - 1] <= last)
        };
        let has = |at: usize| {
            if is_range(at) { (set[at - 1]..=set[at + 1]).contains(&byte) } else { set[at] == byte }
        };
        (0..set.len()).any(has) != is_negated
    }
    /// The letter of each argument that the conversion takes, in `scanf` if `reading`.
    pub fn arguments(&self, reading: bool) -> Vec<u8> {
        if reading {
            return if self.is_skipped { Vec::new() } else { vec![self.letter] };
        }
        let mut letters = Vec::new();
        for amount in [self.width, self.precision] {
            if amount == Amount::Star {
                letters.push(b'd');
            }
        }
        letters.push(self.letter);
        letters
    }
}

/// A part of a format.
pub enum Piece<'a> {
    /// Text that stands for itself.
    Text(&'a [u8]),
    /// The place of a value.
    Conversion(Conversion<'a>),
}

/// The pieces of a format, that of `scanf` if `reading`. A malformed one is given as its error, and
/// is the last.
pub fn pieces(format: &[u8], reading: bool) -> impl Iterator<Item = Result<Piece<'_>, String>> {
    let mut rest = format;
    std::iter::from_fn(move || {
        let piece = match rest {
            [] => return None,
            [b'%', b'%', after @ ..] => {
                rest = after;
                // In `scanf`, blanks may come before it.
                Ok(Piece::Text(if reading { b" %" } else { b"%" }))
            }
            [b'%', after @ ..] => {
                rest = after;
                read_conversion(&mut rest, reading).map(Piece::Conversion)
            }
            _ => Ok(Piece::Text(take_while(&mut rest, |byte| byte != b'%'))),
        };
        if piece.is_err() {
            rest = &[];
        }
        Some(piece)
    })
}

fn take_while<'a>(rest: &mut &'a [u8], wanted: impl Fn(u8) -> bool) -> &'a [u8] {
    let (taken, after) = rest.split_at(rest.iter().take_while(|&&byte| wanted(byte)).count());
    *rest = after;
    taken
}

/// Reads what comes after a `%`.
fn read_conversion<'a>(rest: &mut &'a [u8], reading: bool) -> Result<Conversion<'a>, String> {
    let flags =
        take_while(rest, |byte| if reading { byte == b'*' } else { b"-+ #0".contains(&byte) });
    let is_skipped = reading && !flags.is_empty();
    let width = read_amount(rest)?;
    let mut precision = Amount::Absent;
    if !take_while(rest, |byte| byte == b'.').is_empty() {
        precision = match read_amount(rest)? {
            Amount::Absent => Amount::Fixed(0),
            given => given,
        };
    }
    let bits = match take_while(rest, |byte| b"hlLzjtq".contains(&byte)) {
        [] => None,
        b"h" => Some(16),
        b"hh" => Some(8),
        _ => Some(64),
    };
    match rest.split_off_first() {
        Some(&letter) if b"diuoxXcsfFeEgGaApn".contains(&letter) => {
            Ok(Conversion { flags, is_skipped, width, precision, bits, letter, set: &[] })
        }
        Some(b'[') if reading => {
            // A `]` that comes first is a member.
            let first = usize::from(rest.starts_with(b"^")) + 1;
            let Some(length) = rest.iter().skip(first).position(|&byte| byte == b']') else {
                return Err("this `%[` has no `]`".into());
            };
            let set = &rest[..first + length];
            *rest = &rest[set.len() + 1..];
            Ok(Conversion { flags, is_skipped, width, precision, bits, letter: b'[', set })
        }
        Some(letter) => Err(format!(
            "`%{}` is not a conversion here; `%%` is a percent sign",
            letter.escape_ascii()
        )),
        None => Err("the format ends inside a conversion; `%%` is a percent sign".into()),
    }
}

fn read_amount(rest: &mut &[u8]) -> Result<Amount, String> {
    if let [b'*', after @ ..] = *rest {
        *rest = after;
        return Ok(Amount::Star);
    }
    let digits = take_while(rest, |byte| byte.is_ascii_digit());
    if digits.is_empty() {
        return Ok(Amount::Absent);
    }
    match String::from_utf8_lossy(digits).parse() {
        Ok(amount) if amount <= WIDEST => Ok(Amount::Fixed(amount)),
        _ => Err(format!("a width or precision is at most {WIDEST}")),
    }
}

/// An argument of `printf`, in the form in which it is to be written.
pub enum Argument {
    /// A whole number, and the bits that it has unless the format says otherwise.
    Integer(i64, u32),
    /// A floating-point number.
    Floating(f64),
    /// The bytes of a string or a character.
    Text(Vec<u8>),
}

/// Where [`printf`] takes its arguments from.
pub trait Arguments {
    /// Why an argument cannot be had.
    type Error;

    /// The next argument, for a conversion with this letter. A string need not be read past its
    /// `most` bytes.
    fn next(&mut self, letter: u8, most: usize) -> Result<Argument, Self::Error>;

    /// The next argument, for a `*`.
    fn next_amount(&mut self) -> Result<i64, Self::Error>;

    /// `%n`: stores through the next argument how many bytes were written so far.
    fn store_count(&mut self, _count: usize) -> Result<(), Self::Error> {
        Err(self.malformed("`%n` is not a conversion here".into()))
    }

    /// The error for a malformed format.
    fn malformed(&self, message: String) -> Self::Error;
}

/// Appends to `out` what C's `printf` would write.
pub fn printf<A: Arguments>(
    out: &mut Vec<u8>,
    format: &[u8],
    arguments: &mut A,
) -> Result<(), A::Error> {
    for piece in pieces(format, false) {
        let conversion = match piece {
            Ok(Piece::Conversion(conversion)) => conversion,
            Ok(Piece::Text(text)) => {
                out.extend(text);
                continue;
            }
            Err(message) => return Err(arguments.malformed(message)),
        };
        if conversion.letter == b'n' {
            arguments.store_count(out.len())?;
            continue;
        }
        let width = amount_of(conversion.width, arguments)?.unwrap_or(0);
        let precision = amount_of(conversion.precision, arguments)?;
        let field = Field {
            flags: conversion.flags,
            letter: conversion.letter,
            // A negative width means the flag `-`, and a negative precision means none.
            width: width.unsigned_abs() as usize,
            is_left_aligned: width < 0 || conversion.flags.contains(&b'-'),
            precision: precision.and_then(|precision| precision.try_into().ok()),
        };
        match arguments.next(conversion.letter, field.precision.unwrap_or(usize::MAX))? {
            Argument::Integer(value, bits) => {
                field.write_integer(out, value, conversion.bits.unwrap_or(bits));
            }
            Argument::Floating(value) => field.write_floating(out, value),
            Argument::Text(text) => field.write_text(out, &text),
        }
    }
    Ok(())
}

fn amount_of<A: Arguments>(amount: Amount, arguments: &mut A) -> Result<Option<i64>, A::Error> {
    const MOST: i64 = WIDEST as i64;
    Ok(match amount {
        Amount::Absent => None,
        Amount::Fixed(amount) => Some(amount as i64),
        Amount::Star => Some(arguments.next_amount()?.clamp(-MOST, MOST)),
    })
}
