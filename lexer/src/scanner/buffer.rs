//! A scanner that is pulled for one lexeme at a time, as lex's is (Dragon book, section 3.2).
//!
//! The input lies in a buffer, and `yytext` points into it. A zero ends the lexeme, and the byte
//! that it hides is put back before the scanner goes on:
//!
//! ```text
//!   │ x = │ r a t e │ 0 │ 6 0 ; │ 0 0 │
//!           ▲         ▲           ▲
//!           text      cursor      filled          held = '*'
//! ```
//!
//! Programs keep `yytext`, and change what it points to. So the bytes belong to the caller, who
//! hands them to each function, and they move exactly when they do in flex.

use super::conditions::{ActiveDfa, LexAutomata, accepted_prefixes};
use super::longest_match::{LongestMatch, Position, Scan};
use super::trailing_context::LexemeFinder;
use crate::State;
use std::ops::Range;
use std::sync::Arc;

/// The zeros that follow the input.
const SENTINELS: usize = 2;
/// The most bytes that are read at once.
const BLOCK: usize = 8192;

/// What the scanner has found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pulled<T> {
    /// What was asked for.
    Found(T),
    /// Call [`LexBuffer::make_room`] and [`LexBuffer::add_input`], and then ask again.
    NeedsInput,
    /// The input has ended. The buffer is empty, and ready for another.
    End,
}

/// Where a scanner is in its input.
pub struct LexBuffer {
    matcher: LongestMatch<ActiveDfa>,
    lexeme_finder: LexemeFinder,
    /// A scan that waits for input.
    scan: Option<Scan<(usize, State)>>,
    /// The position of the first byte in the whole input.
    origin: Position,
    text: usize,
    /// Where the last match starts. After `yymore`, `text` is further back.
    start: usize,
    cursor: usize,
    filled: usize,
    held: u8,
    /// How long the last match is, with its trailing context.
    matched: usize,
    /// After a `REJECT`: each rule that is left to try with the length of its match, the next last.
    rivals: Option<Vec<(usize, usize)>>,
    /// Whether more input can come. Into a string it cannot.
    is_refilled: bool,
    has_seen_end: bool,
    keeps_text: bool,
    /// Whether the rules with `^` are active.
    pub is_at_line_start: bool,
    /// The line ends that were passed, less those that were put back. The caller may reset it.
    pub lines_passed: i64,
}

impl LexBuffer {
    /// The size of the bytes of a buffer that can take this much input.
    pub fn size_for(input: usize) -> usize {
        input + SENTINELS
    }

    /// An empty buffer.
    pub fn new(automata: Arc<LexAutomata>) -> LexBuffer {
        LexBuffer {
            matcher: LongestMatch::new(ActiveDfa { automata, number: 0 }),
            lexeme_finder: LexemeFinder::default(),
            scan: None,
            origin: 0,
            text: 0,
            start: 0,
            cursor: 0,
            filled: 0,
            held: 0,
            matched: 0,
            rivals: None,
            is_refilled: true,
            has_seen_end: false,
            keeps_text: false,
            is_at_line_start: true,
            lines_passed: 0,
        }
    }

    /// A buffer whose bytes hold all the input, and then the two zeros.
    pub fn of_string(automata: Arc<LexAutomata>, bytes: &[u8]) -> LexBuffer {
        let (filled, held) = (bytes.len() - SENTINELS, bytes[0]);
        LexBuffer { filled, held, is_refilled: false, ..LexBuffer::new(automata) }
    }

    /// `yyrestart`: drops the input that has not been scanned.
    pub fn restart(&mut self, bytes: &mut [u8]) {
        bytes[..SENTINELS].fill(0);
        let automata = self.matcher.stepper.automata.clone();
        *self = LexBuffer { lines_passed: self.lines_passed, ..LexBuffer::new(automata) };
    }

    /// Where `yytext` stands in the bytes.
    pub fn text(&self) -> Range<usize> {
        self.text..self.cursor.max(self.text)
    }

    /// How much of the input that was added lies from the start of `yytext` on.
    pub fn distance_to_end(&self) -> usize {
        self.filled - self.text
    }

    /// Takes away the zero that ends `yytext`, as when the scanner leaves this buffer.
    pub fn uncover(&mut self, bytes: &mut [u8]) {
        bytes[self.cursor] = self.held;
    }

    fn end_text_at(&mut self, bytes: &mut [u8], end: usize) {
        self.cursor = end;
        self.held = std::mem::take(&mut bytes[end]);
    }

    fn position(&self, index: usize) -> Position {
        self.origin + index as Position
    }

    fn index(&self, position: Position) -> usize {
        (position - self.origin).clamp(0, self.filled as Position) as usize
    }

    /// The text before the cursor is to be scanned again, and an action may have changed it.
    fn forget_scanned(&mut self) {
        let cursor = self.position(self.cursor);
        self.matcher.forget_before(cursor);
        self.lexeme_finder.forget_before(cursor);
    }

    /// Finds the longest match in a start condition, and gives the earliest rule for it.
    pub fn next_match(&mut self, bytes: &mut [u8], condition: usize) -> Pulled<usize> {
        let mut scan = match self.scan.take() {
            Some(waiting) => waiting,
            None => self.begin_scan(bytes, condition),
        };
        let unread = &bytes[self.index(scan.forward)..self.filled];
        let is_over = self.matcher.advance(&mut scan, unread.iter().map(|&byte| byte.into()))
            || self.matcher.stepper.is_dead_end(scan.state);
        if !is_over && self.is_refilled {
            if !self.has_seen_end {
                self.scan = Some(scan);
                return Pulled::NeedsInput;
            }
            self.move_to_front(bytes);
        }
        // The default rule matches any byte, so there is a match unless the input has ended.
        let Some((accepted, end)) = scan.longest else { return self.end(bytes) };
        let rule = self.matcher.stepper.automata.rules(accepted)[0] as usize;
        self.matched = self.index(end) - self.start;
        self.take_match(bytes, rule, self.matched);
        self.matcher.finish(&scan, self.position(self.cursor));
        Pulled::Found(rule)
    }

    fn begin_scan(&mut self, bytes: &mut [u8], condition: usize) -> Scan<(usize, State)> {
        self.uncover(bytes);
        self.start = self.cursor;
        if !std::mem::take(&mut self.keeps_text) || self.text > self.start {
            self.text = self.start;
        }
        self.rivals = None;
        let active = &mut self.matcher.stepper;
        active.number = active.automata.dfa_for(condition, self.is_at_line_start);
        self.matcher.begin(self.position(self.start))
    }

    fn take_match(&mut self, bytes: &mut [u8], rule: usize, length: usize) {
        let matched = &bytes[self.start..self.start + length];
        let (automata, start) = (&self.matcher.stepper.automata, self.position(self.start));
        let lexeme = &matched[..self.lexeme_finder.length(automata, rule, matched, start)];
        // Flex does not count a line end that the default rule copies.
        if rule != self.matcher.stepper.automata.default_rule() {
            self.lines_passed += line_ends(lexeme);
        }
        let end = self.start + lexeme.len();
        if let Some(&last) = bytes[self.text..end].last() {
            self.is_at_line_start = last == b'\n';
        }
        self.end_text_at(bytes, end);
    }

    fn end<T>(&mut self, bytes: &mut [u8]) -> Pulled<T> {
        if self.is_refilled {
            self.restart(bytes);
        }
        Pulled::End
    }

    /// `REJECT`: gives the next best rule. That is a later one for the same text, or else one for
    /// a shorter text.
    pub fn reject(&mut self, bytes: &mut [u8]) -> Option<usize> {
        self.uncover(bytes);
        self.scan = None;
        let ActiveDfa { automata, number } = &self.matcher.stepper;
        let matched = &bytes[self.start..self.filled.min(self.start + self.matched)];
        let rivals = self.rivals.get_or_insert_with(|| {
            let mut rivals = Vec::new();
            for (length, accepted) in accepted_prefixes(&automata.dfas[*number], matched) {
                let rules = automata.rules(accepted).iter().rev();
                rivals.extend(rules.map(|&rule| (rule as usize, length)));
            }
            // The best one has just been rejected.
            rivals.pop();
            rivals
        });
        let (rule, length) = rivals.pop()?;
        let length = length.min(matched.len());
        self.forget_scanned();
        self.take_match(bytes, rule, length);
        Some(rule)
    }

    /// `yymore`: the next lexeme is added to this one.
    pub fn more(&mut self) {
        self.keeps_text = true;
    }

    /// `yyless`: keeps this many bytes of the lexeme, and gives the others back. Returns whether
    /// there are so many.
    pub fn less(&mut self, bytes: &mut [u8], count: usize) -> bool {
        if count > self.filled - self.text {
            return false;
        }
        self.uncover(bytes);
        self.scan = None;
        let end = self.text + count;
        self.lines_passed -= line_ends(&bytes[end..self.cursor.max(end)]);
        self.forget_scanned();
        self.end_text_at(bytes, end);
        true
    }

    /// `input`: takes the next byte, past the rules.
    pub fn input(&mut self, bytes: &mut [u8]) -> Pulled<u8> {
        self.uncover(bytes);
        self.scan = None;
        if self.cursor == self.filled {
            let can_read = self.is_refilled && !self.has_seen_end;
            return if can_read { Pulled::NeedsInput } else { self.end(bytes) };
        }
        // The zero keeps `yytext` as it is.
        let byte = std::mem::take(&mut bytes[self.cursor]);
        self.cursor += 1;
        self.held = bytes[self.cursor];
        self.is_at_line_start = byte == b'\n';
        self.lines_passed += line_ends(&[byte]);
        Pulled::Found(byte)
    }

    /// `unput`: puts a byte before the input that is left. Returns whether there is room for it.
    pub fn unput(&mut self, bytes: &mut [u8], byte: u8) -> bool {
        self.uncover(bytes);
        self.scan = None;
        if self.cursor < SENTINELS {
            let distance = bytes.len() - SENTINELS - self.filled;
            bytes.copy_within(..self.filled + SENTINELS, distance);
            self.move_indices(distance as isize);
        }
        if self.cursor < SENTINELS {
            return false;
        }
        self.forget_scanned();
        self.cursor -= 1;
        (bytes[self.cursor], self.held) = (byte, byte);
        self.lines_passed -= line_ends(&[byte]);
        true
    }

    /// Drops the input that has been scanned, and gives the place for more. If that is empty, the
    /// caller must get more bytes, with a copy of these at their start, and call again.
    pub fn make_room(&mut self, bytes: &mut [u8]) -> Range<usize> {
        self.move_to_front(bytes);
        let room = (bytes.len() - SENTINELS).saturating_sub(self.filled + 1);
        self.filled..self.filled + room.min(BLOCK)
    }

    /// Says how many bytes were put in that place. With none, the input has ended.
    pub fn add_input(&mut self, bytes: &mut [u8], count: usize) {
        self.has_seen_end = count == 0;
        self.filled = (self.filled + count).min(bytes.len() - SENTINELS);
        bytes[self.filled..][..SENTINELS].fill(0);
        self.held = bytes[self.cursor];
    }

    fn move_to_front(&mut self, bytes: &mut [u8]) {
        let first = self.text.min(self.cursor);
        if first > 0 {
            bytes.copy_within(first..self.filled, 0);
            self.move_indices(-(first as isize));
            bytes[self.filled..][..SENTINELS].fill(0);
        }
    }

    fn move_indices(&mut self, distance: isize) {
        for index in [&mut self.text, &mut self.start, &mut self.cursor, &mut self.filled] {
            *index = index.saturating_add_signed(distance);
        }
        self.origin -= distance as Position;
    }
}

fn line_ends(bytes: &[u8]) -> i64 {
    bytes.iter().filter(|&&byte| byte == b'\n').count() as i64
}
