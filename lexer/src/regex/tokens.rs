//! The characters of a regex as they were typed, and the lab sheet's classes.

use complab_source::{Code, Diagnostic, Span, as_typed};

/// Reads characters as they were typed, each with its place.
#[derive(Clone)]
pub(super) struct Cursor<'a> {
    text: &'a str,
    at: usize,
}

impl Iterator for Cursor<'_> {
    type Item = (char, Span);

    fn next(&mut self) -> Option<(char, Span)> {
        let c = self.text[self.at..].chars().next()?;
        self.at += c.len_utf8();
        Some((as_typed(c), Span::new(self.at - c.len_utf8(), self.at)))
    }
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str) -> Self {
        Cursor { text, at: 0 }
    }

    pub fn peek(&self) -> Option<char> {
        self.clone().next().map(|(c, _)| c)
    }

    pub fn eat(&mut self, wanted: char) -> bool {
        self.peek() == Some(wanted) && self.next().is_some()
    }

    pub fn eat_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let start = self.at;
        while self.peek().is_some_and(&wanted) {
            self.next();
        }
        &self.text[start..self.at]
    }

    pub fn skip_space(&mut self) -> &mut Self {
        self.eat_while(char::is_whitespace);
        self
    }

    pub fn text_of(&self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// From the start of `first` to here.
    pub fn since(&self, first: Span) -> Span {
        Span::new(first.start as usize, self.at)
    }
}

pub(super) fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Regex, span, message)
}

/// A class as the lab sheet writes it.
pub(super) struct SheetClass<'a> {
    pub ranges: Vec<(char, char)>,
    pub only_ranges: bool,
    pub after: Cursor<'a>,
}

/// Given the place after a `(`, reads ranges such as `a-z`, perhaps with single characters, up to
/// the `)`.
pub(super) fn sheet_class(mut cursor: Cursor) -> Option<SheetClass> {
    let same_kind = |a: char, b: char| {
        a.is_alphanumeric()
            && b.is_alphanumeric()
            && (a.is_numeric(), a.is_uppercase()) == (b.is_numeric(), b.is_uppercase())
    };
    let mut ranges = Vec::new();
    let mut singles_in_a_row = 0;
    loop {
        let low = cursor.skip_space().next()?.0;
        if low == ')' {
            break;
        }
        if cursor.skip_space().eat('-') {
            let high = cursor.skip_space().next()?.0;
            if low >= high || !same_kind(low, high) {
                return None;
            }
            ranges.push((low, high));
            singles_in_a_row = 0;
        } else if low == '|' || low == ',' {
            singles_in_a_row = 0;
        } else {
            // Two letters in a row make a word, as in `(re-try)`.
            singles_in_a_row += u32::from(low.is_alphanumeric());
            if singles_in_a_row > 1 || "()[]{}*+?\\ελ∈".contains(low) {
                return None;
            }
            ranges.push((low, low));
        }
    }
    let real = ranges.iter().filter(|(low, high)| low < high).count();
    (real > 0).then_some(SheetClass { only_ranges: real == ranges.len(), ranges, after: cursor })
}
