//! Scanning a stretch of a long text, so that several threads can share the work.
//!
//! A stretch starts at a place where a token probably starts. That is only a guess, as the place
//! may be inside a comment. The scan of the stretch before it gives the answer: the guess was right
//! if that scan ends exactly there.

use super::{Lexeme, Scanner, WholeDfa};
use std::ops::Range;

/// A scanner that threads can share.
pub struct SharedScanner<'a> {
    whole: WholeDfa<'a>,
    text: &'a str,
}

impl<'a> SharedScanner<'a> {
    /// `None` if the scanner changes as it works, as a lazy one does.
    pub fn new(scanner: &'a Scanner, text: &'a str) -> Option<Self> {
        Some(SharedScanner { whole: scanner.whole_dfa(text.len())?, text })
    }

    /// Cuts the text into stretches of about `length` bytes.
    pub fn stretches(&self, length: usize) -> Vec<Range<usize>> {
        let mut stretches = Vec::new();
        let mut start = 0;
        while start < self.text.len() {
            let end = likely_token_start(self.text, start + length).unwrap_or(self.text.len());
            stretches.push(start..end);
            start = end;
        }
        stretches
    }

    /// Hands on the tokens that start in `stretch`. Returns where the next token can start.
    pub fn scan(&self, stretch: Range<usize>, take: impl FnMut(Lexeme)) -> usize {
        self.whole.scan(self.text, stretch.start, stretch.end, take).end
    }
}

/// The first character that is no white space on a line after the offset `near`.
pub(super) fn likely_token_start(text: &str, near: usize) -> Option<usize> {
    let line_end = near + text.as_bytes().get(near..)?.iter().position(|&byte| byte == b'\n')?;
    Some(text.len() - text[line_end..].trim_start().len())
}
