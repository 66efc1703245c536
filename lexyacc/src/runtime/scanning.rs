//! The scanner's part: its buffers in the program's memory, and `yytext`, `yyleng` and `yylineno`.

use super::syntax_error::{InputPlace, InputText};
use super::{Answer, LexYaccRuntime};
use crate::scanner::Scanner;
use crate::working::Event;
use complab_irgen::internal::{Call, Interrupt};
use complab_lexer::internal::{LexBuffer, Pulled};
use complab_source::LineIndex;
use rustc_hash::FxHashMap;

/// As in the skeleton.
const NEEDS_INPUT: i64 = -1;
const INPUT_ENDS: i64 = -2;
const NO_RULE: i64 = -3;

/// Making a buffer takes about as long as this many instructions.
const COST_OF_BUFFER: usize = 200;
const BUFFER_NAME: &&str = &"the scanner's buffer";

pub(super) struct Scanning<'r> {
    scanner: &'r Scanner<'r>,
    lines: LineIndex,
    variables: Variables,
    /// By number.
    buffers: FxHashMap<i64, Buffer>,
    made_buffers: i64,
    current: i64,
    /// `yy_push_state`
    conditions: Vec<i64>,
    /// Where the last lexeme stands in the input. The parser takes it.
    pub last_place: Option<InputPlace>,
}

/// The addresses of the program's variables.
#[derive(Default)]
struct Variables {
    yytext: u64,
    /// With `%array`, the size of `yytext`. Otherwise 0.
    array_size: usize,
    yyleng: u64,
    yylineno: u64,
}

struct Buffer {
    lex: LexBuffer,
    address: u64,
    size: usize,
    /// Where the next input goes.
    room: u64,
    /// The transcript of the file that was just read, if it was not read by the user's own code.
    transcript: Option<usize>,
    /// Where the input that has been added ends in that transcript.
    read_up_to: usize,
    /// All the input, if no transcript has it.
    own_text: Vec<u8>,
}

impl<'r> Scanning<'r> {
    pub fn new(scanner: &'r Scanner<'r>) -> Self {
        Scanning {
            scanner,
            lines: LineIndex::new(scanner.file.text),
            variables: Variables::default(),
            buffers: FxHashMap::default(),
            made_buffers: 0,
            current: -1,
            conditions: Vec::new(),
            last_place: None,
        }
    }

    fn buffer(&mut self) -> Result<&mut Buffer, Interrupt> {
        let buffer = self.buffers.get_mut(&self.current);
        buffer.ok_or_else(|| Interrupt::error("the scanner has no buffer"))
    }

    /// Does something to the buffer at hand, and keeps `yylineno` right.
    fn with_bytes<T>(
        &mut self,
        call: &mut Call,
        work: impl FnOnce(&mut LexBuffer, &mut [u8]) -> T,
    ) -> Result<T, Interrupt> {
        let buffer = self.buffer()?;
        let result = work(&mut buffer.lex, call.bytes_mut(buffer.address, buffer.size)?);
        let lines = std::mem::take(&mut buffer.lex.lines_passed);
        if lines != 0 && self.scanner.lex.options.counts_lines {
            let line = call.read_int(self.variables.yylineno)?;
            call.write_int(self.variables.yylineno, line.wrapping_add(lines as i32))?;
        }
        Ok(result)
    }

    /// Sets `yytext` and `yyleng`.
    fn publish_text(&mut self, call: &mut Call) -> Result<(), Interrupt> {
        let number = self.current;
        let buffer = self.buffer()?;
        let text = buffer.lex.text();
        let address = buffer.address + text.start as u64;
        let start = buffer.read_up_to.saturating_sub(buffer.lex.distance_to_end());
        let input = buffer.transcript.map_or(InputText::Buffer(number), InputText::Transcript);
        self.last_place = Some(InputPlace { input, range: start..start + text.len() });

        let Variables { yytext, array_size, yyleng, .. } = self.variables;
        call.charge(text.len())?;
        if array_size == 0 {
            call.write_pointer(yytext, address)?;
        } else if text.len() < array_size {
            call.copy(yytext, address, text.len() + 1)?;
        } else {
            return Err(Interrupt::error("the lexeme is too long for `yytext`, which is an array"));
        }
        call.write_int(yyleng, text.len() as i32)
    }

    /// The input of a buffer that was not read from a file.
    pub fn own_text(&self, number: i64) -> &[u8] {
        self.buffers.get(&number).map_or(&[], |buffer| &buffer.own_text)
    }

    pub fn bind(&mut self, call: &mut Call) -> Answer {
        self.variables = Variables {
            yytext: call.address(0),
            array_size: call.integer(1) as usize,
            yyleng: call.address(2),
            yylineno: call.address(3),
        };
        Ok(0)
    }

    /// A buffer with a copy of some bytes, or with no bytes an empty one of a size.
    pub fn new_buffer(&mut self, call: &mut Call) -> Answer {
        let (text, length) = (call.address(0), call.integer(1).max(0) as usize);
        call.charge(COST_OF_BUFFER + length)?;
        let size = LexBuffer::size_for(length);
        let address = call.allocate(size, BUFFER_NAME)?;
        let automata = self.scanner.automata.clone();
        let (lex, own_text) = if text == 0 {
            (LexBuffer::new(automata), Vec::new())
        } else {
            let own_text = call.bytes(text, length)?.to_vec();
            call.copy(address, text, length)?;
            (LexBuffer::of_string(automata, call.bytes(address, size)?), own_text)
        };
        let read_up_to = own_text.len();
        let buffer = Buffer { lex, address, size, room: 0, transcript: None, read_up_to, own_text };
        self.made_buffers += 1;
        self.buffers.insert(self.made_buffers, buffer);
        Ok(self.made_buffers)
    }

    pub fn select(&mut self, call: &mut Call) -> Answer {
        if self.buffers.contains_key(&self.current) {
            self.with_bytes(call, LexBuffer::uncover)?;
        }
        self.current = call.integer(0);
        if let Ok(buffer) = self.buffer() {
            let text = buffer.address + buffer.lex.text().end as u64;
            if self.variables.array_size == 0 {
                call.write_pointer(self.variables.yytext, text)?;
            }
        }
        Ok(0)
    }

    pub fn empty(&mut self, call: &mut Call) -> Answer {
        if let Some(buffer) = self.buffers.get_mut(&call.integer(0)) {
            buffer.lex.restart(call.bytes_mut(buffer.address, buffer.size)?);
        }
        Ok(0)
    }

    pub fn drop_buffer(&mut self, call: &mut Call) -> Answer {
        if let Some(buffer) = self.buffers.remove(&call.integer(0)) {
            call.free(buffer.address);
        }
        Ok(0)
    }

    /// Gives the place for more input, and returns its size. A long lexeme doubles the buffer.
    pub fn make_room(&mut self, call: &mut Call) -> Answer {
        let mut room = self.with_bytes(call, LexBuffer::make_room)?;
        while room.is_empty() {
            let buffer = self.buffer()?;
            let larger = call.allocate(2 * buffer.size, BUFFER_NAME)?;
            call.copy(larger, buffer.address, buffer.size)?;
            call.free(buffer.address);
            (buffer.address, buffer.size) = (larger, 2 * buffer.size);
            room = self.with_bytes(call, LexBuffer::make_room)?;
        }
        let buffer = self.buffer()?;
        (buffer.room, buffer.transcript) = (buffer.address + room.start as u64, None);
        call.write_pointer(call.address(0), buffer.room)?;
        Ok(room.len() as i64)
    }

    /// The usual `YY_INPUT`.
    pub fn read(&mut self, call: &mut Call) -> Answer {
        let (file, place, most) = (call.address(0), call.address(1), call.integer(2) as usize);
        if file == 0 {
            let message = "the scanner cannot read, since `yyin` is NULL: did `fopen` fail?";
            return Err(Interrupt::error(message));
        }
        let bytes = call.read_file(file, most, self.scanner.lex.options.reads_by_line)?;
        call.bytes_mut(place, bytes.len())?.copy_from_slice(&bytes);
        if let Some(transcript) = call.transcript_of(file) {
            let buffer = self.buffer()?;
            buffer.transcript = Some(transcript);
            buffer.read_up_to = call.transcripts()[transcript].bytes.len();
        }
        Ok(bytes.len() as i64)
    }

    pub fn add_input(&mut self, call: &mut Call) -> Answer {
        let count = call.integer(0).max(0) as usize;
        let buffer = self.buffer()?;
        if buffer.transcript.is_none() {
            call.charge(count)?;
            buffer.own_text.extend(call.bytes(buffer.room, count)?);
            buffer.read_up_to = buffer.own_text.len();
        }
        self.with_bytes(call, |lex, bytes| lex.add_input(bytes, count))?;
        Ok(0)
    }

    pub fn more(&mut self) -> Answer {
        self.buffer()?.lex.more();
        Ok(0)
    }

    pub fn less(&mut self, call: &mut Call) -> Answer {
        let count = call.integer(0);
        if count < 0 || !self.with_bytes(call, |lex, bytes| lex.less(bytes, count as usize))? {
            let message = format!("`yyless` cannot keep {count} characters of this lexeme");
            return Err(Interrupt::error(&message));
        }
        self.publish_text(call)?;
        Ok(0)
    }

    pub fn input(&mut self, call: &mut Call) -> Answer {
        Ok(match self.with_bytes(call, LexBuffer::input)? {
            Pulled::Found(byte) => byte.into(),
            Pulled::NeedsInput => NEEDS_INPUT,
            Pulled::End => INPUT_ENDS,
        })
    }

    pub fn unput(&mut self, call: &mut Call) -> Answer {
        let byte = call.integer(0) as u8;
        if !self.with_bytes(call, |lex, bytes| lex.unput(bytes, byte))? {
            return Err(Interrupt::error("`unput` has filled the scanner's buffer"));
        }
        Ok(0)
    }

    /// Sets whether the scanner is at the start of a line. With -1, it only asks.
    pub fn line_start(&mut self, call: &mut Call) -> Answer {
        let lex = &mut self.buffer()?.lex;
        if call.integer(0) >= 0 {
            lex.is_at_line_start = call.integer(0) > 0;
        }
        Ok(lex.is_at_line_start.into())
    }

    pub fn push_condition(&mut self, call: &mut Call) -> Answer {
        self.conditions.push(call.integer(0));
        Ok(0)
    }

    /// The condition that was pushed last. With 1, it is popped.
    pub fn top_condition(&mut self, call: &mut Call) -> Answer {
        let pops = call.integer(0) == 1;
        let top = if pops { self.conditions.pop() } else { self.conditions.last().copied() };
        top.ok_or_else(|| Interrupt::error("the stack of start conditions is empty"))
    }

    fn condition(&self, call: &Call) -> Result<usize, Interrupt> {
        let number = call.integer(0);
        match usize::try_from(number) {
            Ok(condition) if condition < self.scanner.automata.condition_count() => Ok(condition),
            _ => {
                Err(Interrupt::error(&format!("`BEGIN` was given {number}, which is no condition")))
            }
        }
    }

    fn describe_match(&mut self, call: &Call, rule: usize) -> Result<Event, Interrupt> {
        let buffer = self.buffer()?;
        let text = buffer.lex.text();
        let bytes = call.bytes(buffer.address + text.start as u64, text.len().min(200))?;
        let rule =
            self.scanner.lex.rules.get(rule).map(|rule| {
                (self.scanner.file.at(rule.span).into(), self.lines.line(rule.span.start))
            });
        Ok(Event::Match { lexeme: String::from_utf8_lossy(bytes).into(), rule })
    }
}

impl LexYaccRuntime<'_> {
    pub(super) fn next_match(&mut self, call: &mut Call) -> Answer {
        let scanning = self.scanning()?;
        let condition = scanning.condition(call)?;
        match scanning.with_bytes(call, |lex, bytes| lex.next_match(bytes, condition))? {
            Pulled::Found(rule) => {
                scanning.publish_text(call)?;
                self.record_match(call, rule)
            }
            Pulled::NeedsInput => Ok(NEEDS_INPUT),
            Pulled::End => {
                scanning.publish_text(call)?;
                // Flex has then matched the zero that ends its buffer.
                call.write_int(scanning.variables.yyleng, 1)?;
                Ok(INPUT_ENDS)
            }
        }
    }

    pub(super) fn reject(&mut self, call: &mut Call) -> Answer {
        let scanning = self.scanning()?;
        let Some(rule) = scanning.with_bytes(call, LexBuffer::reject)? else {
            return Err(Interrupt::error("no other rule is left for `REJECT` to try"));
        };
        scanning.publish_text(call)?;
        self.record_match(call, rule)
    }

    /// The `<<EOF>>` rule of a start condition.
    pub(super) fn end_rule(&mut self, call: &mut Call) -> Answer {
        let scanning = self.scanning()?;
        match scanning.scanner.lex.rule_for_end(scanning.condition(call)?) {
            Some(rule) => self.record_match(call, rule),
            None => Ok(NO_RULE),
        }
    }

    /// Returns the rule.
    fn record_match(&mut self, call: &Call, rule: usize) -> Answer {
        if self.takes_step(call) {
            let event = self.scanning()?.describe_match(call, rule)?;
            self.record(call, event);
        }
        Ok(rule as i64)
    }
}
