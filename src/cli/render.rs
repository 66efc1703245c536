//! Diagnostics for a terminal, through codespan-reporting.

mod excerpt;

use super::progress::without_spinner;
use codespan_reporting::diagnostic::{self as codespan, Label};
use codespan_reporting::term::termcolor::{BufferWriter, ColorChoice};
use codespan_reporting::term::{self, Chars, Config};
use complab::{Message, Messages, Severity};
use complab_source::counted;
use excerpt::{Excerpt, printable};
use std::io::{self, IsTerminal, Write};

/// Writes the diagnostics to standard error. If that fails, there is nowhere left to say so.
pub fn print(messages: &Messages) {
    let no_colour = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
    let wants_colour = io::stderr().is_terminal() && !no_colour;
    let stderr =
        BufferWriter::stderr(if wants_colour { ColorChoice::Auto } else { ColorChoice::Never });
    let config = Config { chars: Chars::ascii(), ..Config::default() };

    let mut buffer = stderr.buffer();
    for message in &messages.shown {
        let excerpt = Excerpt::new(message);
        let _ =
            term::emit_to_write_style(&mut buffer, &config, &excerpt, &convert(message, &excerpt));
    }
    if messages.omitted > 0 {
        let rest = counted(messages.omitted, "more diagnostic");
        let _ = writeln!(buffer, "… and {rest}; `--max-diagnostics N` shows more");
    }
    if !buffer.is_empty() {
        let _ = without_spinner(|| stderr.print(&buffer));
    }
}

fn convert(message: &Message, excerpt: &Excerpt) -> codespan::Diagnostic<()> {
    let diagnostic = &message.diagnostic;
    let severity = match diagnostic.severity() {
        Severity::Error => codespan::Severity::Error,
        Severity::Warning => codespan::Severity::Warning,
        Severity::Note => codespan::Severity::Note,
    };

    let mut labels = Vec::new();
    if let Some(span) = diagnostic.span
        && let Some(range) = excerpt.place(span)
    {
        let own_label = diagnostic.labels.iter().find(|(place, _)| *place == span);
        labels.push(Label::primary((), range).with_message(own_label.map_or("", |(_, text)| text)));
    }
    for (span, text) in &diagnostic.labels {
        if Some(*span) != diagnostic.span
            && let Some(range) = excerpt.place(*span)
        {
            labels.push(Label::secondary((), range).with_message(text));
        }
    }

    let mut notes = Vec::new();
    if let (Some(source), None) = (&message.source, diagnostic.span) {
        notes.push(format!("in {}", source.name()));
    }
    if let Some(help) = &diagnostic.help {
        notes.push(format!("help: {}", printable(help)));
    }
    codespan::Diagnostic::new(severity)
        .with_code(diagnostic.code.id())
        .with_message(printable(&diagnostic.message))
        .with_labels(labels)
        .with_notes(notes)
}
