//! The formats of `printf` and `scanf`, and numbers written as C writes them.

/// The widest field and the most digits that a format may ask for.
pub(super) const WIDEST: usize = 10_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Amount {
    #[default]
    Absent,
    Fixed(usize),
    /// `*`: in `printf` an argument gives it, and in `scanf` it means that nothing is stored.
    Star,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Conversion<'a> {
    pub(super) flags: &'a [u8],
    pub(super) width: Amount,
    pub(super) precision: Amount,
    /// The size in bits that `h` or `l` gives an integer.
    pub(super) bits: u32,
    pub(super) letter: u8,
}

impl Conversion<'_> {
    /// The letter of each argument that the conversion takes.
    pub fn arguments(&self, reading: bool) -> impl Iterator<Item = u8> + use<> {
        let stars = [self.width, self.precision]
            .into_iter()
            .filter(move |&amount| !reading && amount == Amount::Star);
        stars.map(|_| b'd').chain((!reading || self.width != Amount::Star).then_some(self.letter))
    }
}

pub(crate) enum Piece<'a> {
    Text(&'a [u8]),
    Conversion(Conversion<'a>),
}

/// The pieces of a format. The first malformed one is the last.
pub(crate) fn pieces(
    format: &[u8],
    reading: bool,
) -> impl Iterator<Item = Result<Piece<'_>, String>> {
    let mut rest = format;
    std::iter::from_fn(move || {
        let text = take_while(&mut rest, |byte| byte != b'%');
        if !text.is_empty() {
            return Some(Ok(Piece::Text(text)));
        }
        rest.split_off_first()?;
        if rest.first() == Some(&b'%') {
            return rest.split_off(..1).map(|percent| Ok(Piece::Text(percent)));
        }
        Some(conversion(&mut rest, reading).map(Piece::Conversion).inspect_err(|_| rest = &[]))
    })
}

fn take_while<'a>(rest: &mut &'a [u8], wanted: impl Fn(u8) -> bool) -> &'a [u8] {
    let (taken, after) = rest.split_at(rest.iter().take_while(|&&byte| wanted(byte)).count());
    *rest = after;
    taken
}

fn conversion<'a>(rest: &mut &'a [u8], reading: bool) -> Result<Conversion<'a>, String> {
    let amount = |rest: &mut &[u8]| {
        if rest.first() == Some(&b'*') {
            *rest = &rest[1..];
            return Ok(Amount::Star);
        }
        let digits = take_while(rest, |byte| byte.is_ascii_digit());
        match digits.iter().fold(0usize, |value, digit| {
            value.saturating_mul(10).saturating_add((digit - b'0').into())
        }) {
            _ if digits.is_empty() => Ok(Amount::Absent),
            value @ ..=WIDEST => Ok(Amount::Fixed(value)),
            _ => Err(format!("a width or precision is at most {WIDEST}")),
        }
    };
    let flags = take_while(rest, |byte| !reading && b"-+ #0".contains(&byte));
    let width = amount(rest)?;
    let precision = match take_while(rest, |byte| byte == b'.') {
        [] => Amount::Absent,
        _ => amount(rest)
            .map(|amount| if amount == Amount::Absent { Amount::Fixed(0) } else { amount })?,
    };
    let bits = match take_while(rest, |byte| b"hlLz".contains(&byte)) {
        [] => 32,
        b"h" => 16,
        b"hh" => 8,
        _ => 64,
    };
    match rest.split_off_first() {
        Some(&letter) if b"diuoxXcsfFeEgG".contains(&letter) => {
            Ok(Conversion { flags, width, precision, bits, letter })
        }
        Some(letter) => Err(format!(
            "`%{}` is not a conversion here; `%%` is a percent sign",
            letter.escape_ascii()
        )),
        None => Err("the format ends inside a conversion; `%%` is a percent sign".into()),
    }
}

/// A conversion with its width and precision worked out.
pub(super) struct Field<'a> {
    pub conversion: Conversion<'a>,
    pub width: usize,
    pub left: bool,
    pub precision: Option<usize>,
}

impl Field<'_> {
    fn has(&self, flag: u8) -> bool {
        self.conversion.flags.contains(&flag)
    }

    pub fn pad(&self, out: &mut Vec<u8>, prefix: &str, body: &[u8], may_zero: bool) {
        let gap = self.width.saturating_sub(prefix.len() + body.len());
        let zeros = may_zero && self.has(b'0') && !self.left;
        let fill = |out: &mut Vec<u8>, byte, wanted: bool| {
            out.extend(std::iter::repeat_n(byte, if wanted { gap } else { 0 }))
        };
        fill(out, b' ', !self.left && !zeros);
        out.extend(prefix.bytes());
        fill(out, b'0', zeros);
        out.extend(body);
        fill(out, b' ', self.left);
    }

    fn sign(&self, negative: bool) -> &'static str {
        [(negative, "-"), (self.has(b'+'), "+"), (self.has(b' '), " ")]
            .into_iter()
            .find(|(wanted, _)| *wanted)
            .map_or("", |(_, sign)| sign)
    }

    pub fn integer(&self, out: &mut Vec<u8>, value: i64) {
        let unused = 64 - self.conversion.bits;
        let (signed, unsigned) = (value << unused >> unused, (value as u64) << unused >> unused);
        let marked = |prefix| if self.has(b'#') && unsigned != 0 { prefix } else { "" };
        let (prefix, digits) = match self.conversion.letter {
            b'u' => ("", unsigned.to_string()),
            b'o' => ("", format!("{}{unsigned:o}", marked("0"))),
            b'x' => (marked("0x"), format!("{unsigned:x}")),
            b'X' => (marked("0X"), format!("{unsigned:X}")),
            _ => (self.sign(signed < 0), signed.unsigned_abs().to_string()),
        };
        let digits = match self.precision {
            Some(0) if unsigned == 0 => String::new(),
            Some(least) => format!("{digits:0>least$}"),
            None => digits,
        };
        self.pad(out, prefix, digits.as_bytes(), self.precision.is_none());
    }

    pub fn floating(&self, out: &mut Vec<u8>, value: f64) {
        let (size, precision, letter) =
            (value.abs(), self.precision.unwrap_or(6), self.conversion.letter);
        let mut digits = match letter.to_ascii_lowercase() {
            _ if !value.is_finite() => general(size, 1, false),
            b'f' => format!("{size:.precision$}"),
            b'e' => scientific(size, precision).0,
            _ => general(size, precision.max(1), self.has(b'#')),
        };
        if self.has(b'#') && value.is_finite() && !digits.contains('.') {
            digits.insert(digits.find('e').unwrap_or(digits.len()), '.');
        }
        if letter.is_ascii_uppercase() {
            digits.make_ascii_uppercase();
        }
        self.pad(out, self.sign(value.is_sign_negative()), digits.as_bytes(), value.is_finite());
    }
}

/// `%e`, and the exponent.
fn scientific(value: f64, precision: usize) -> (String, i32) {
    let text = format!("{value:.precision$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let exponent: i32 = exponent.parse().unwrap_or(0);
    (format!("{mantissa}e{exponent:+03}"), exponent)
}

/// `%g` with this many significant digits.
pub(super) fn general(value: f64, digits: usize, keep_zeros: bool) -> String {
    if !value.is_finite() {
        return value.to_string().to_lowercase();
    }
    let (mut text, exponent) = scientific(value, digits - 1);
    if (-4..digits as i32).contains(&exponent) {
        text = format!("{value:.*}", (digits as i32 - 1 - exponent) as usize);
    }
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let trims = !keep_zeros && mantissa.contains('.');
    format!(
        "{}{exponent}",
        if trims { mantissa.trim_end_matches('0').trim_end_matches('.') } else { mantissa }
    )
}
