//! `scanf` and its kin.

use super::characters::is_space;
use super::printing::too_few_values;
use super::streams::{INPUT, StreamId};
use super::{Answer, Code, FAILED, numbers};
use crate::run::faults::Stop;
use crate::run::machine::Machine;
use crate::types::Type;
use crate::value::Value;
use complab_source::internal::printf::{Amount, Conversion, Piece, pieces};

pub(super) fn find(name: &str) -> Option<Code> {
    Some(match name {
        "scanf" => |machine, a| Reader::of_stream(machine, INPUT).scan(a[0], &a[1..]),
        "fscanf" => |machine, a| {
            let stream = machine.stream_at(a[0])?;
            Reader::of_stream(machine, stream).scan(a[1], &a[2..])
        },
        "sscanf" => |machine, a| {
            let text = Text::String(machine.text_at(a[0])?);
            Reader { machine, text, count: 0 }.scan(a[1], &a[2..])
        },
        _ => return None,
    })
}

enum Text {
    Stream(StreamId),
    String(Vec<u8>),
}

/// Takes the bytes of a stream or of a string.
pub(super) struct Reader<'a, 'b> {
    machine: &'a mut Machine<'b>,
    text: Text,
    /// How many it has taken.
    count: usize,
}

/// What one conversion has read.
enum Item {
    Number(Value),
    Characters(Vec<u8>),
    Word(Vec<u8>),
}

impl<'a, 'b> Reader<'a, 'b> {
    pub fn of_stream(machine: &'a mut Machine<'b>, stream: StreamId) -> Self {
        Reader { machine, text: Text::Stream(stream), count: 0 }
    }

    fn peek(&mut self) -> Result<Option<u8>, Stop> {
        match &self.text {
            Text::Stream(stream) => self.machine.peek(*stream),
            Text::String(text) => Ok(text.get(self.count).copied()),
        }
    }

    /// Reads up to `most` bytes, for as long as `wanted` accepts each after those before it.
    pub fn take(
        &mut self,
        most: usize,
        wanted: impl Fn(&[u8], u8) -> bool,
    ) -> Result<Vec<u8>, Stop> {
        let mut taken = Vec::new();
        while taken.len() < most
            && let Some(byte) = self.peek()?
            && wanted(&taken, byte)
        {
            taken.push(byte);
            self.count += 1;
            match self.text {
                Text::Stream(stream) => drop(self.machine.next_byte(stream)?),
                Text::String(_) => self.machine.charge(1)?,
            }
        }
        Ok(taken)
    }

    fn skip_space(&mut self) -> Result<(), Stop> {
        self.take(usize::MAX, |_, byte| is_space(byte)).map(drop)
    }

    pub fn word(&mut self, most: usize) -> Result<Vec<u8>, Stop> {
        self.skip_space()?;
        self.take(most, |_, byte| !is_space(byte))
    }

    /// Returns how many values it stored, or `EOF` if the input ended before the first.
    fn scan(&mut self, format: Value, mut targets: &[Value]) -> Answer {
        let format = self.machine.text_at(format)?;
        let mut stored = 0;
        for piece in pieces(&format, true) {
            let is_matched = match piece.map_err(|message| Stop::Library(message.into()))? {
                Piece::Text(text) => self.match_text(text)?,
                Piece::Conversion(conversion) => {
                    let item = self.item(conversion)?;
                    let is_matched = item.is_some();
                    if let Some(item) = item
                        && !conversion.is_skipped
                    {
                        let target = *targets.split_off_first().ok_or_else(too_few_values)?;
                        self.store(item, conversion, target)?;
                        stored += u64::from(conversion.letter != b'n');
                    }
                    is_matched
                }
            };
            if !is_matched {
                let has_ended = self.peek()?.is_none() && stored == 0;
                return Ok(if has_ended { FAILED } else { stored });
            }
        }
        Ok(stored)
    }

    fn match_text(&mut self, text: &[u8]) -> Result<bool, Stop> {
        for &wanted in text {
            if is_space(wanted) {
                self.skip_space()?;
            } else if self.take(1, |_, byte| byte == wanted)?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn item(&mut self, conversion: Conversion) -> Result<Option<Item>, Stop> {
        let most = if let Amount::Fixed(most) = conversion.width { Some(most) } else { None };
        let item = match conversion.letter.to_ascii_lowercase() {
            b'n' => Item::Number(Value::whole(self.count as i64)),
            b'c' => Item::Characters(self.take(most.unwrap_or(1), |_, _| true)?),
            b's' => Item::Word(self.word(most.unwrap_or(usize::MAX))?),
            b'[' => Item::Word(
                self.take(most.unwrap_or(usize::MAX), |_, byte| conversion.set_has(byte))?,
            ),
            letter => {
                return Ok(self.number(letter, most.unwrap_or(usize::MAX))?.map(Item::Number));
            }
        };
        Ok(match &item {
            Item::Characters(bytes) | Item::Word(bytes) if bytes.is_empty() => None,
            _ => Some(item),
        })
    }

    fn number(&mut self, letter: u8, most: usize) -> Result<Option<Value>, Stop> {
        self.skip_space()?;
        let (radix, ty) = match letter {
            b'f' | b'e' | b'g' | b'a' => {
                let digits = self.take(most, continues_real)?;
                return Ok(numbers::real(&digits, Type::DOUBLE).map(|(value, _)| value));
            }
            b'i' => (0, Type::LONG),
            b'o' => (8, Type::UNSIGNED_LONG),
            b'x' | b'p' => (16, Type::UNSIGNED_LONG),
            b'u' => (10, Type::UNSIGNED_LONG),
            _ => (10, Type::LONG),
        };
        let digits = self.take(most, |before, byte| continues_integer(before, byte, radix))?;
        Ok(numbers::integer(&digits, radix, ty).map(|(value, _)| value))
    }

    /// A number is stored in the type that its pointer points to, even if the format says another.
    fn store(&mut self, item: Item, conversion: Conversion, target: Value) -> Result<(), Stop> {
        let machine = &mut *self.machine;
        if !target.ty.is_pointer() {
            return Err(Stop::Library("the address of a variable is needed".into()));
        }
        let mut pointed = machine.image.program.access_type(target.ty, Type::VOID);
        let value = match item {
            Item::Word(word) => return machine.memory.write_string(target.bits, &word),
            Item::Characters(bytes) if bytes.len() > 1 || pointed == Type::VOID => {
                return machine.memory.write_bytes(target.bits, &bytes);
            }
            Item::Characters(bytes) => Value::char(bytes[0]),
            Item::Number(value) => value,
        };
        // A lex file often takes `yylval` for an `int`, where its yacc file has made it a `double`.
        // Then the format has the true type.
        let is_typed_wrongly = value.ty.is_floating() && pointed == Type::INT;
        if is_typed_wrongly && machine.runtime.is_some() {
            pointed = Type::VOID;
        }
        let ty = match (pointed, conversion.bits) {
            (Type::ANY, _) if value.ty.is_floating() => Type::DOUBLE,
            (Type::ANY, _) if value.ty.width() == 8 => Value::whole(value.bits as i64).ty,
            (Type::VOID, bits) if value.ty.is_floating() => {
                bits.map_or(Type::FLOAT, |_| Type::DOUBLE)
            }
            (Type::VOID, Some(8)) => Type::CHAR,
            (Type::VOID, Some(16)) => Type::SHORT,
            (Type::VOID, Some(_)) => Type::LONG,
            (Type::VOID, None) => Type::INT,
            _ => pointed,
        };

        machine.memory.write(target.bits, value.convert(ty)?)
    }
}

fn continues_integer(before: &[u8], byte: u8, radix: u32) -> bool {
    let digits = before.strip_prefix(b"-").or(before.strip_prefix(b"+")).unwrap_or(before);
    let radix = match (radix, digits) {
        (0 | 16, b"0") if byte.eq_ignore_ascii_case(&b'x') => return true,
        (0, [b'0', b'x' | b'X', ..]) => 16,
        (0, [b'0', ..]) => 8,
        (0, _) => 10,
        _ => radix,
    };
    char::from(byte).is_digit(radix) || before.is_empty() && b"+-".contains(&byte)
}

fn continues_real(before: &[u8], byte: u8) -> bool {
    let digits = before.strip_prefix(b"-").or(before.strip_prefix(b"+")).unwrap_or(before);
    let continues = |word: &[u8]| {
        word.get(..=digits.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(&[digits, &[byte]].concat()))
    };
    match byte {
        _ if continues(b"inf") || continues(b"nan") => true,
        b'+' | b'-' => matches!(before, [] | [.., b'e' | b'E']),
        b'.' => !before.iter().any(|byte| b".eE".contains(byte)),
        b'e' | b'E' => !digits.is_empty() && !before.iter().any(|byte| b"eE".contains(byte)),
        _ => byte.is_ascii_digit(),
    }
}
