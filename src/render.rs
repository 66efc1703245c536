//! Diagnostics for a terminal, through codespan-reporting.

use crate::input::Source;
use codespan_reporting::diagnostic::{self as codespan, Label};
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::termcolor::{BufferWriter, ColorChoice};
use codespan_reporting::term::{self, Chars, Config};
use complab_source::{Diagnostic, Severity, Span};
use std::io::{self, IsTerminal, Write};
use std::ops::Range;

/// How many bytes of a long line are shown before and after the place of interest.
const CONTEXT: usize = 80;

/// Writes diagnostics to standard error, and then `closing`.
pub fn print<'a>(
    diagnostics: impl Iterator<Item = (Option<&'a Source>, &'a Diagnostic)>,
    closing: Option<String>,
) {
    let wants_colour = io::stderr().is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let stderr =
        BufferWriter::stderr(if wants_colour { ColorChoice::Auto } else { ColorChoice::Never });
    let mut buffer = stderr.buffer();
    let config = Config { chars: Chars::ascii(), ..Config::default() };
    for (source, diagnostic) in diagnostics {
        let excerpt = Excerpt::new(source, diagnostic);
        let severity = match diagnostic.severity() {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
            Severity::Note => codespan::Severity::Note,
        };
        let own_label = diagnostic
            .labels
            .iter()
            .find(|(span, _)| Some(*span) == diagnostic.span)
            .map_or("", |(_, text)| text);
        let primary = diagnostic
            .span
            .and_then(|span| excerpt.place(span))
            .map(|range| Label::primary((), range).with_message(own_label));
        let others = diagnostic.labels.iter().filter(|(span, _)| Some(*span) != diagnostic.span);
        let others = others.filter_map(|(span, text)| {
            Some(Label::secondary((), excerpt.place(*span)?).with_message(text))
        });
        let file = source
            .filter(|_| diagnostic.span.is_none())
            .map(|source| format!("in {}", source.name));
        let shown = codespan::Diagnostic::new(severity)
            .with_code(diagnostic.code.id())
            .with_message(printable(&diagnostic.message))
            .with_labels(primary.into_iter().chain(others).collect())
            .with_notes(
                file.into_iter()
                    .chain(diagnostic.help.iter().map(|help| format!("help: {}", printable(help))))
                    .collect(),
            );
        // Nothing is left to report to if standard error itself fails.
        let _ = term::emit_to_write_style(&mut buffer, &config, &excerpt, &shown);
    }
    let _ = closing.iter().try_for_each(|line| writeln!(buffer, "{line}"));
    let _ = crate::progress::aside(|| stderr.print(&buffer));
}

/// Replaces control characters one for one, so that offsets hold.
fn printable(text: &str) -> String {
    text.chars()
        .map(|c| {
            if !c.is_control() || c == '\t' {
                c
            } else if c.is_ascii() {
                '?'
            } else {
                '¿'
            }
        })
        .collect()
}

/// The lines that one diagnostic shows, each cut to a window, so that a line of a megabyte is not
/// printed whole.
struct Excerpt<'a> {
    source: Option<&'a Source>,
    text: String,
    lines: Vec<ExcerptLine>,
}

struct ExcerptLine {
    number: u32,
    /// The window in the source, and where it starts in the excerpt.
    window: Range<usize>,
    window_start: usize,
    /// The whole line in the excerpt.
    range: Range<usize>,
}

impl<'a> Excerpt<'a> {
    fn new(source: Option<&'a Source>, diagnostic: &Diagnostic) -> Self {
        let mut excerpt = Excerpt { source, text: String::new(), lines: Vec::new() };
        let Some(source) = source else { return excerpt };
        let spans =
            diagnostic.span.into_iter().chain(diagnostic.labels.iter().map(|(span, _)| *span));
        let mut wanted: Vec<(u32, usize)> =
            spans.map(|span| (source.lines().line(span.start), span.start as usize)).collect();
        // codespan shows the line between two labelled lines that are one apart.
        let between = |&(line, _): &(u32, usize)| {
            wanted.iter().any(|&(other, _)| other == line + 2).then_some((line + 1, 0))
        };
        wanted.extend(wanted.iter().filter_map(between).collect::<Vec<_>>());
        wanted.sort_by_key(|&(line, _)| line);
        wanted.dedup_by_key(|(line, _)| *line);
        for (number, focus) in wanted {
            let whole = source.lines().line_span(number).range();
            let boundary = |at: usize| {
                (at..whole.end).find(|&at| source.text.is_char_boundary(at)).unwrap_or(whole.end)
            };
            let from = if whole.len() > 2 * CONTEXT {
                boundary(focus.saturating_sub(CONTEXT).max(whole.start))
            } else {
                whole.start
            };
            let window = from..boundary(from + 2 * CONTEXT);
            let start = excerpt.text.len();
            excerpt.text += if window.start > whole.start { "…" } else { "" };
            let window_start = excerpt.text.len();
            excerpt.text += &printable(&source.text[window.clone()]);
            excerpt.text += if window.end < whole.end { "…\n" } else { "\n" };
            excerpt.lines.push(ExcerptLine {
                number,
                window,
                window_start,
                range: start..excerpt.text.len(),
            });
        }
        excerpt
    }

    /// Where `span` stands in the excerpt, cut to its first line.
    fn place(&self, span: Span) -> Option<Range<usize>> {
        let span = span.range();
        let line = self
            .lines
            .iter()
            .find(|line| (line.window.start..=line.window.end).contains(&span.start))?;
        let moved =
            |offset: usize| line.window_start + offset.min(line.window.end) - line.window.start;
        Some(moved(span.start)..moved(span.end))
    }

    fn line(&self, index: usize) -> Result<&ExcerptLine, Error> {
        self.lines.iter().find(|line| line.number as usize == index + 1).ok_or(Error::FileMissing)
    }
}

impl<'a> Files<'a> for Excerpt<'_> {
    type FileId = ();
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, (): ()) -> Result<&'a str, Error> {
        self.source.map(|source| source.name.as_str()).ok_or(Error::FileMissing)
    }

    fn source(&'a self, (): ()) -> Result<&'a str, Error> {
        Ok(&self.text)
    }

    fn line_index(&self, (): (), offset: usize) -> Result<usize, Error> {
        self.lines
            .iter()
            .find(|line| line.range.contains(&offset))
            .map(|line| line.number as usize - 1)
            .ok_or(Error::FileMissing)
    }

    fn line_range(&self, (): (), index: usize) -> Result<Range<usize>, Error> {
        Ok(self.line(index)?.range.clone())
    }

    fn column_number(&self, (): (), index: usize, offset: usize) -> Result<usize, Error> {
        let line = self.line(index)?;
        let original = line.window.start + offset - line.window_start;
        Ok(self.source.ok_or(Error::FileMissing)?.position(Span::new(original, original)).column
            as usize)
    }
}
