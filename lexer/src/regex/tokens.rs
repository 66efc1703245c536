//! The pieces of a regex that span several characters. `regex-syntax` gives classes and escapes
//! their meaning.

use crate::CharSet;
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

    /// From the start of `first` to here.
    pub fn since(&self, first: Span) -> Span {
        Span::new(first.start as usize, self.at)
    }
}

pub(super) fn error(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Regex, span, message)
}

/// Given the place after a `[`, the place after its `]`.
pub(super) fn class_end(mut cursor: Cursor) -> Option<Cursor> {
    let mut depth = 0;
    let mut c = '[';
    loop {
        match c {
            '[' => {
                depth += 1;
                cursor.eat('^');
                cursor.eat(']');
            }
            ']' if depth == 1 => return Some(cursor),
            ']' => depth -= 1,
            '\\' => drop(cursor.next()),
            _ => {}
        }
        c = cursor.next()?.0;
    }
}

/// Moves past the rest of an escape whose `\` was just read.
pub(super) fn skip_escape(cursor: &mut Cursor) {
    let length = match cursor.next() {
        Some(('p' | 'P', _)) => 1,
        Some(('x', _)) => 2,
        Some(('u', _)) => 4,
        Some(('U', _)) => 8,
        _ => return,
    };
    if cursor.eat('{') {
        cursor.eat_while(|c| c != '}');
        cursor.next();
    } else {
        cursor.nth(length - 1);
    }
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
            (low < high && same_kind(low, high)).then(|| ranges.push((low, high)))?;
            singles_in_a_row = 0;
        } else if low == '|' || low == ',' {
            singles_in_a_row = 0;
        } else {
            // Two letters in a row make a word, as in `(re-try)`.
            singles_in_a_row += u32::from(low.is_alphanumeric());
            (singles_in_a_row < 2 && !"()[]{}*+?\\ελ".contains(low))
                .then(|| ranges.push((low, low)))?;
        }
    }
    let real = ranges.iter().filter(|(low, high)| low < high).count();
    (real > 0).then_some(SheetClass { only_ranges: real == ranges.len(), ranges, after: cursor })
}

/// The characters of the class, escape or letter at `span`, under the flags (such as `i`) in force.
pub(super) fn set_of_atom(text: &str, span: Span, flags: &str) -> Result<CharSet, Diagnostic> {
    let written = &text[span.range()];
    let atom = complab_source::fold(written);
    let prefix = if flags.is_empty() { String::new() } else { format!("(?{flags})") };
    let hir = regex_syntax::parse(&format!("{prefix}{atom}")).map_err(|fault| {
        let (message, place) = match &fault {
            regex_syntax::Error::Parse(fault) => (fault.kind().to_string(), *fault.span()),
            regex_syntax::Error::Translate(fault) => (fault.kind().to_string(), *fault.span()),
            _ => return error(span, fault.to_string()),
        };
        let offset = |folded: usize| {
            let chars = atom
                .get(..folded.saturating_sub(prefix.len()))
                .map_or(0, |before| before.chars().count());
            span.start as usize
                + written.char_indices().nth(chars).map_or(written.len(), |(at, _)| at)
        };
        error(Span::new(offset(place.start.offset), offset(place.end.offset)), message)
    })?;
    CharSet::from_hir(&hir).ok_or_else(|| {
        error(span, format!("`{atom}` looks around, which a finite automaton cannot do"))
            .help("leave it out: a regex always matches the whole word")
    })
}
