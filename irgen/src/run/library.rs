//! The built-in routines: input and output.

use super::Machine;
use super::faults::Stop;
use crate::built_in::BuiltIn;
use crate::types::Scalar;
use crate::value::Value;
use complab_source::internal::printf::{
    Amount, Argument, Arguments, Conversion, Piece, general, pieces, printf,
};

const TOO_FEW: Stop = Stop::Library("the format takes more values than the call gives");

/// A call of the library takes about as long as this many instructions.
const CALL_COST: usize = 8;

impl Machine<'_> {
    pub(super) fn call_built_in(&mut self, built_in: BuiltIn, count: usize) -> Result<Value, Stop> {
        let first = self.arguments.len().checked_sub(count).ok_or(Stop::Arguments)?;
        let arguments = self.arguments.split_off(first);
        let mut out = Vec::new();
        let mut result = None;
        match (built_in, &arguments[..]) {
            (BuiltIn::Printf, [format, values @ ..]) => self.printf(&mut out, *format, values)?,
            (BuiltIn::Scanf, [format, targets @ ..]) => {
                result = Some(self.scanf(*format, targets)?);
            }
            (BuiltIn::Putchar, [character]) => {
                out.push(character.convert(Scalar::Char)?.integer().unwrap_or(0) as u8);
                result = Some(out[0].into());
            }
            (BuiltIn::Puts, [text]) => {
                out = [self.memory.string(*text, usize::MAX)?, vec![b'\n']].concat();
            }
            (BuiltIn::Print, values) => self.print(values)?,
            (BuiltIn::Read, &[address]) => {
                let value = self.read_value(self.memory.target_type(address)?)?;
                self.memory.store_at(address, value)?;
            }
            (BuiltIn::ReadWord, &[array]) => {
                let word = self.next_word()?;
                self.store_string(array, &word)?;
            }
            (BuiltIn::Write | BuiltIn::WriteLine, values) => {
                for &value in values {
                    match value {
                        Value::Bool(truth) => {
                            out.extend(if truth { &b"TRUE"[..] } else { b"FALSE" });
                        }
                        _ => self.show(&mut out, value)?,
                    }
                }
                if built_in == BuiltIn::WriteLine {
                    out.push(b'\n');
                }
            }
            _ => return Err(Stop::Arguments),
        }
        self.put(&out)?;
        Ok(Value::Int(result.unwrap_or(out.len() as i32)))
    }

    fn put(&mut self, bytes: &[u8]) -> Result<(), Stop> {
        self.output.write_all(bytes)?;
        self.charge(CALL_COST + bytes.len())
    }

    pub(super) fn print(&mut self, values: &[Value]) -> Result<(), Stop> {
        let mut out = Vec::new();
        for (place, &value) in values.iter().enumerate() {
            if place > 0 {
                out.push(b' ');
            }
            self.show(&mut out, value)?;
        }
        out.push(b'\n');
        self.put(&out)
    }

    fn show(&self, out: &mut Vec<u8>, value: Value) -> Result<(), Stop> {
        match (value, value.integer()) {
            (Value::Char(byte), _) => out.push(byte as u8),
            (Value::Array { .. }, _) => out.extend(self.memory.string(value, usize::MAX)?),
            _ => out.extend(show_number(value)?.bytes()),
        }
        Ok(())
    }

    fn printf(&mut self, out: &mut Vec<u8>, format: Value, values: &[Value]) -> Result<(), Stop> {
        let format = self.memory.string(format, usize::MAX)?;
        printf(out, &format, &mut PrintfArguments { machine: self, values: values.iter() })
    }

    /// Returns how many values it stored, or -1 if the input ended before the first.
    fn scanf(&mut self, format: Value, targets: &[Value]) -> Result<i32, Stop> {
        self.output.flush()?;
        let (mut stored, mut targets) = (0, targets.iter().copied());
        for piece in pieces(&self.memory.string(format, usize::MAX)?, true) {
            let matched = match piece.map_err(|message| Stop::Input(message.into()))? {
                Piece::Text(text) => self.match_text(text)?,
                Piece::Conversion(conversion) => {
                    let target = (conversion.width != Amount::Star)
                        .then(|| targets.next().ok_or(TOO_FEW))
                        .transpose()?;
                    let matched = self.scan_one(conversion, target)?;
                    stored += i32::from(matched && target.is_some());
                    matched
                }
            };
            if !matched {
                return Ok(if stored == 0 && self.input.peek()?.is_none() { -1 } else { stored });
            }
        }
        Ok(stored)
    }

    fn match_text(&mut self, text: &[u8]) -> Result<bool, Stop> {
        for &wanted in text {
            if wanted.is_ascii_whitespace() {
                self.input.skip_space()?;
            } else if self.input.take(1, |_, byte| byte == wanted)?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn scan_one(&mut self, conversion: Conversion, target: Option<Value>) -> Result<bool, Stop> {
        let most = if let Amount::Fixed(most) = conversion.width { most } else { usize::MAX };
        let value = match conversion.letter.to_ascii_lowercase() {
            b's' => {
                let word = self.input.word(most)?;
                if let Some(array) = target
                    && !word.is_empty()
                {
                    self.store_string(array, &word)?;
                }
                return Ok(!word.is_empty());
            }
            b'c' => self.input.take(1, |_, _| true)?.first().map(|&byte| Value::Char(byte as i8)),
            b'f' | b'e' | b'g' => self.input.floating(most)?.map(Value::Double),
            letter => self
                .input
                .integer(
                    if letter == b'x' {
                        16
                    } else if letter == b'o' {
                        8
                    } else {
                        10
                    },
                    most,
                )?
                .map(whole_number),
        };
        if let Some((value, target)) = value.zip(target) {
            self.memory.store_at(target, value)?;
        }
        Ok(value.is_some())
    }

    fn store_string(&mut self, array: Value, bytes: &[u8]) -> Result<(), Stop> {
        let width = i64::from(self.memory.target_type(array)?.width());
        for (&byte, place) in bytes.iter().chain(&[0]).zip(0..) {
            self.memory.store(array, Value::Long(place * width), Value::Char(byte as i8))?;
        }
        Ok(())
    }

    fn next_word(&mut self) -> Result<Vec<u8>, Stop> {
        self.output.flush()?;
        Some(self.input.word(usize::MAX)?).filter(|word| !word.is_empty()).ok_or(ENDED)
    }

    /// `read`: one value of the type, or for a name with no type, whatever number comes next.
    pub(super) fn read_value(&mut self, ty: Scalar) -> Result<Value, Stop> {
        if ty == Scalar::Char {
            self.output.flush()?;
            return self.input.word(1)?.first().map(|&byte| Value::Char(byte as i8)).ok_or(ENDED);
        }
        let word = String::from_utf8_lossy(&self.next_word()?).to_lowercase();
        if let Ok(value) = word.parse() {
            return Ok(whole_number(value));
        }
        if let Ok(value) = word.parse::<f64>()
            && value.is_finite()
            && !ty.is_integer()
        {
            // Adding zero turns `-0.0` into `0.0`, on which the optimiser relies.
            return Ok(Value::Double(value + 0.0));
        }
        if let Ok(truth) = word.parse()
            && ty == Scalar::Bool
        {
            return Ok(Value::Bool(truth));
        }
        let wanted = if ty.is_integer() { "a whole number" } else { "a number" };
        let found = complab_source::excerpt(&word);
        Err(Stop::Input(format!("the input has `{found}` where {wanted} is needed").into()))
    }
}

/// The values after the format, in a call of `printf`.
struct PrintfArguments<'a, 'b> {
    machine: &'a mut Machine<'b>,
    values: std::slice::Iter<'a, Value>,
}

impl Arguments for PrintfArguments<'_, '_> {
    type Error = Stop;

    fn next(&mut self, letter: u8, most: usize) -> Result<Argument, Stop> {
        let value = *self.values.next().ok_or(TOO_FEW)?;
        let argument = match letter.to_ascii_lowercase() {
            b's' => Argument::Text(self.machine.memory.string(value, most)?),
            b'c' => Argument::Text(vec![as_long(value)? as u8]),
            b'f' | b'e' | b'g' => Argument::Floating(value.double()?),
            _ => Argument::Integer(as_long(value)?, 32),
        };
        self.machine.charge(CALL_COST)?;
        Ok(argument)
    }

    fn next_amount(&mut self) -> Result<i64, Stop> {
        as_long(*self.values.next().ok_or(TOO_FEW)?)
    }

    fn malformed(&self, message: String) -> Stop {
        Stop::Input(message.into())
    }
}

fn as_long(value: Value) -> Result<i64, Stop> {
    Ok(value.convert(Scalar::Long)?.integer().unwrap_or(0))
}

const ENDED: Stop = Stop::Library("the input has ended, so there is nothing to read");

fn whole_number(value: i64) -> Value {
    i32::try_from(value).map_or(Value::Long(value), Value::Int)
}

/// A number as `print` writes it: to the digits that its type is good for.
pub(super) fn show_number(value: Value) -> Result<String, Stop> {
    Ok(match value.integer() {
        Some(whole) => whole.to_string(),
        None => {
            general(value.double()?, if value.ty() == Some(Scalar::Float) { 7 } else { 15 }, false)
        }
    })
}
