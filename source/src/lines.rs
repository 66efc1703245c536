//! Byte offsets to lines and columns.

use crate::Span;

/// A place in a text as editors count it: from 1, columns in characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// The line.
    pub line: u32,
    /// The column.
    pub column: u32,
}

/// Characters are counted ahead for blocks of this many bytes, so a column is cheap even on one
/// huge line.
const BLOCK: usize = 64;

/// Finds the [`Position`] of an offset in logarithmic time.
#[derive(Debug)]
pub struct LineIndex {
    starts: Vec<u32>,
    /// Empty for ASCII text.
    chars_before_block: Vec<u32>,
    len: u32,
}

impl LineIndex {
    /// Indexes `text`, which the other methods must be given again.
    pub fn new(text: &str) -> LineIndex {
        let breaks = memchr::memchr_iter(b'\n', text.as_bytes()).map(|at| at as u32 + 1);
        let mut chars_before_block = Vec::new();
        if !text.is_ascii() {
            let mut total = 0;
            chars_before_block.push(0);
            for block in text.as_bytes().chunks(BLOCK) {
                total += count_chars(block);
                chars_before_block.push(total);
            }
        }
        LineIndex {
            starts: std::iter::once(0).chain(breaks).collect(),
            chars_before_block,
            len: text.len() as u32,
        }
    }

    /// The line that holds `offset`, from 1.
    pub fn line(&self, offset: u32) -> u32 {
        self.starts.partition_point(|&start| start <= offset) as u32
    }

    /// The bytes of a line, without its line end.
    pub fn line_span(&self, line: u32) -> Span {
        let end = self.starts.get(line as usize).map_or(self.len, |next| next - 1);
        Span { start: self.starts[line as usize - 1], end }
    }

    /// The line and column of `offset`.
    pub fn position(&self, text: &str, offset: u32) -> Position {
        let line = self.line(offset);
        let column = self.chars_before(text, offset)
            - self.chars_before(text, self.starts[line as usize - 1]);
        Position { line, column: column + 1 }
    }

    fn chars_before(&self, text: &str, offset: u32) -> u32 {
        let block = offset as usize / BLOCK;
        match self.chars_before_block.get(block) {
            Some(before) => before + count_chars(&text.as_bytes()[block * BLOCK..offset as usize]),
            None => offset,
        }
    }
}

fn count_chars(bytes: &[u8]) -> u32 {
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count() as u32
}

/// The lines of `text` that are not blank, trimmed, each with its place.
pub fn lines(text: &str) -> impl Iterator<Item = (&str, Span)> {
    let trimmed =
        text.lines().map(|line| line.trim_matches(|c| crate::as_typed(c).is_whitespace()));
    trimmed.filter(|line| !line.is_empty()).map(move |line| (line, Span::of(line, text)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_agree_with_counting_by_hand() {
        let text = format!("a\n{}\n\nε→x", "কb".repeat(70));
        let index = LineIndex::new(&text);
        let mut expected = Position { line: 1, column: 1 };
        for (offset, c) in text.char_indices().chain([(text.len(), ' ')]) {
            assert_eq!(index.position(&text, offset as u32), expected);
            expected = match c {
                '\n' => Position { line: expected.line + 1, column: 1 },
                _ => Position { column: expected.column + 1, ..expected },
            };
        }
    }
}
