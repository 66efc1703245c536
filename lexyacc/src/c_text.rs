//! A C file that is put together from a skeleton and from pieces of the user's file.
//!
//! It remembers where each piece came from, so that a message about the C points into that file.
//!
//! ```text
//!   C       │ case 3: │ { │ yyvalue7 │ = │ yyvalue8 │ * 2; } │ break; │
//!                       │       │      │      │         │
//!   calc.y            │ { │    $$    │ = │   $1     │ * 2; } │
//! ```

use crate::files::File;
use complab_source::Span;

pub(crate) struct CText<'a> {
    /// The file that the pieces come from.
    pub origin: File<'a>,
    pub text: String,
    /// In order: the place of a piece in `text`, and its place in `origin`.
    pieces: Vec<(Span, Span)>,
}

impl<'a> CText<'a> {
    pub fn new(origin: File<'a>) -> CText<'a> {
        CText { origin, text: String::new(), pieces: Vec::new() }
    }

    /// Writes a skeleton. For each line such as `/* %rules */`, `fill` is called with the word.
    ///
    /// The lines from `/* %if input */` to `/* %end */` are written only if `input` is one of the
    /// `wanted` parts. A small program spends most of its time on the skeleton, so less is quicker.
    pub fn write_skeleton(
        &mut self,
        skeleton: &str,
        wanted: &[&str],
        mut fill: impl FnMut(&mut Self, &str),
    ) {
        let mut is_wanted = true;
        for line in skeleton.lines() {
            let word = line.trim().strip_prefix("/* %").and_then(|rest| rest.strip_suffix(" */"));
            match word {
                Some("end") => is_wanted = true,
                Some(word) if word.starts_with("if ") => is_wanted = wanted.contains(&&word[3..]),
                _ if !is_wanted => {}
                Some(word) => fill(self, word),
                None => self.line(line),
            }
        }
    }

    /// Adds text that is not the user's.
    pub fn write(&mut self, text: &str) {
        self.text.push_str(text);
    }

    pub fn line(&mut self, text: &str) {
        self.text.push_str(text);
        self.text.push('\n');
    }

    /// Adds a piece of the user's file.
    pub fn copy(&mut self, span: Span) {
        self.replace(span, self.origin.at(span));
    }

    /// The same, and then ends the line. A blank line follows, in case the piece ends with a `\`.
    pub fn copy_lines(&mut self, span: Span) {
        self.copy(span);
        self.line("\n");
    }

    /// Adds text that stands for a piece of the user's file.
    pub fn replace(&mut self, span: Span, text: &str) {
        let start = self.text.len();
        self.text.push_str(text);
        self.pieces.push((Span::new(start, self.text.len()), span));
    }

    /// The span in the user's file. It is `None` for the skeleton.
    pub fn original(&self, span: Span) -> Option<Span> {
        let started = self.pieces.partition_point(|(own, _)| own.start <= span.start);
        let first = *self.pieces[..started].last()?;
        if span.start > first.0.end || span.start == first.0.end && span.end > span.start {
            return None;
        }
        let ended = self.pieces.partition_point(|(own, _)| own.start < span.end);
        let last = self.pieces[ended.max(started) - 1];
        let start = within(first, span.start, first.1.start);
        Some(Span { start, end: within(last, span.end, last.1.end).max(start) })
    }

    /// The end of the user's code that comes last before a span of the skeleton.
    pub fn code_before(&self, span: Span) -> Option<Span> {
        let started = self.pieces.partition_point(|(own, _)| own.start <= span.start);
        let &(_, piece) = self.pieces[..started].last()?;
        let code = self.origin.at(piece).trim_end();
        Some(Span::of(code, self.origin.text).after())
    }
}

/// An offset in a piece, as an offset in its original. A replacement has none, and gives `edge`.
fn within((own, original): (Span, Span), offset: u32, edge: u32) -> u32 {
    if offset >= own.end {
        original.end
    } else if own.range().len() == original.range().len() {
        original.start + (offset - own.start)
    } else {
        edge
    }
}
