//! The lines of a file that one diagnostic shows. Each is cut to a window, so that a line of a
//! megabyte is not printed whole.

use codespan_reporting::files::{Error, Files};
use complab::{Message, Source, Span};
use std::collections::BTreeMap;
use std::ops::Range;

/// How many bytes of a long line are shown before and after the place of interest.
const CONTEXT: usize = 80;

/// Replaces control characters by others of the same length, so that offsets hold.
pub fn printable(text: &str) -> String {
    let replace = |c: char| match c {
        _ if !c.is_control() || c == '\t' => c,
        _ if c.is_ascii() => '?',
        _ => '¿',
    };
    text.chars().map(replace).collect()
}

pub struct Excerpt<'a> {
    source: Option<&'a Source>,
    text: String,
    lines: Vec<Line>,
}

struct Line {
    number: u32,
    /// The window in the source, and where it starts in the excerpt.
    window: Range<usize>,
    window_start: usize,
    /// The whole line in the excerpt.
    range: Range<usize>,
}

impl<'a> Excerpt<'a> {
    pub fn new(message: &'a Message) -> Self {
        let mut excerpt =
            Excerpt { source: message.source.as_deref(), text: String::new(), lines: Vec::new() };
        let Some(source) = excerpt.source else { return excerpt };
        let diagnostic = &message.diagnostic;

        // Each line to show, with the first place of interest in it.
        let mut wanted = BTreeMap::new();
        for span in diagnostic.span.iter().chain(diagnostic.labels.iter().map(|(span, _)| span)) {
            wanted.entry(source.position(*span).line).or_insert(span.start as usize);
        }
        // codespan also shows a single line between two labelled ones.
        let labelled: Vec<u32> = wanted.keys().copied().collect();
        for pair in labelled.windows(2) {
            if pair[1] == pair[0] + 2 {
                wanted.insert(pair[0] + 1, 0);
            }
        }
        for (number, focus) in wanted {
            excerpt.add_line(source, number, focus);
        }
        excerpt
    }

    fn add_line(&mut self, source: &Source, number: u32, focus: usize) {
        let whole = source.line_span(number).range();
        let next_boundary = |at: usize| {
            (at..whole.end).find(|&at| source.text().is_char_boundary(at)).unwrap_or(whole.end)
        };
        let mut from = whole.start;
        if whole.len() > 2 * CONTEXT {
            from = next_boundary(focus.saturating_sub(CONTEXT).max(whole.start));
        }
        let window = from..next_boundary(from + 2 * CONTEXT);

        let start = self.text.len();
        if window.start > whole.start {
            self.text.push('…');
        }
        let window_start = self.text.len();
        self.text += &printable(&source.text()[window.clone()]);
        if window.end < whole.end {
            self.text.push('…');
        }
        self.text.push('\n');
        self.lines.push(Line { number, window, window_start, range: start..self.text.len() });
    }

    /// Where `span` stands in the excerpt, cut to its first line.
    pub fn place(&self, span: Span) -> Option<Range<usize>> {
        let span = span.range();
        let line = self
            .lines
            .iter()
            .find(|line| (line.window.start..=line.window.end).contains(&span.start))?;
        let moved =
            |offset: usize| line.window_start + offset.min(line.window.end) - line.window.start;
        Some(moved(span.start)..moved(span.end))
    }

    fn line(&self, index: usize) -> Result<&Line, Error> {
        self.lines.iter().find(|line| line.number as usize == index + 1).ok_or(Error::FileMissing)
    }
}

impl<'a> Files<'a> for Excerpt<'_> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        self.source.map(Source::name).ok_or(Error::FileMissing)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&self, (): (), offset: usize) -> Result<usize, Error> {
        let line = self
            .lines
            .iter()
            .find(|line| line.range.contains(&offset))
            .ok_or(Error::FileMissing)?;
        Ok(line.number as usize - 1)
    }

    fn line_range(&self, (): (), index: usize) -> Result<Range<usize>, Error> {
        Ok(self.line(index)?.range.clone())
    }

    fn column_number(&self, (): (), index: usize, offset: usize) -> Result<usize, Error> {
        let (source, line) = (self.source.ok_or(Error::FileMissing)?, self.line(index)?);
        let in_source = line.window.start + offset - line.window_start;
        Ok(source.position(Span::new(in_source, in_source)).column as usize)
    }
}
