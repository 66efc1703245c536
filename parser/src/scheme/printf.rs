//! `printf` in an action. The format is C's, as in `complab run`.
//!
//! An attribute has no declared type, and class notes write `printf("%d", E.val)` whatever it
//! holds. So a value that does not fit its conversion is written as `print` would write it, in the
//! same field.

use super::values::{Arena, Value};
use complab_source::internal::printf::{Argument, Arguments, printf};

/// The text for a format and its values. Values that the format leaves over are added at the end.
pub(super) fn formatted(
    format: Value,
    values: &[Value],
    arena: &mut Arena,
) -> Result<Value, String> {
    let format = arena.show(format);
    let mut arguments = Attributes { arena, values: values.iter() };
    let mut out = Vec::new();
    printf(&mut out, format.as_bytes(), &mut arguments)?;

    let left_over = arguments.values.as_slice();
    arena.copied += out.len();
    let text = arena.text(String::from_utf8_lossy(&out));
    arena.join_all(&[&[text], left_over].concat(), "")
}

struct Attributes<'a, 'b> {
    arena: &'a mut Arena,
    values: std::slice::Iter<'b, Value>,
}

impl Attributes<'_, '_> {
    fn next_value(&mut self) -> Result<Value, String> {
        self.values
            .next()
            .copied()
            .ok_or_else(|| "the format takes more values than the call gives".into())
    }
}

impl Arguments for Attributes<'_, '_> {
    type Error = String;

    fn next(&mut self, letter: u8, most: usize) -> Result<Argument, String> {
        let value = self.next_value()?;
        Ok(match (letter.to_ascii_lowercase(), value) {
            (b'f' | b'e' | b'g', _) => Argument::Floating(self.arena.real(value)?),
            (b's', _) => {
                Argument::Text(self.arena.show(value).chars().take(most).collect::<String>().into())
            }
            (b'c', Value::Whole(code)) => Argument::Text(vec![code as u8]),
            (_, Value::Whole(number)) => {
                // A number is an `int` if it fits one, and else a `long`.
                Argument::Integer(number, if i32::try_from(number).is_ok() { 32 } else { 64 })
            }
            _ => Argument::Text(self.arena.show(value).into()),
        })
    }

    fn next_amount(&mut self) -> Result<i64, String> {
        let value = self.next_value()?;
        Ok(self.arena.real(value)? as i64)
    }

    fn malformed(&self, message: String) -> String {
        message
    }
}
