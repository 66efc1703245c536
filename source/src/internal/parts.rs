//! The part of a file that is to be read: the inside of a Markdown fence, or one of several
//! grammars or expressions.
//!
//! The rest is not cut away but painted over with spaces, so every span still points into the file.

use crate::{Code, Diagnostic, Diagnostics, Span};
use std::borrow::Cow;

/// `text` with spaces for everything outside `kept`, which is sorted. Line ends stay.
pub fn only(text: &str, kept: &[Span]) -> String {
    let mut result = String::with_capacity(text.len());
    let end = Span::new(text.len(), text.len());
    for span in kept.iter().chain([&end]) {
        for byte in text[result.len()..span.start as usize].bytes() {
            result.push(if byte == b'\n' { '\n' } else { ' ' });
        }
        result.push_str(&text[span.range()]);
    }
    result
}

/// What stands inside each Markdown fence. A fence that is never closed runs to the end.
pub fn fenced_blocks(text: &str) -> Vec<Span> {
    let mut blocks = Vec::new();
    if memchr::memmem::find(text.as_bytes(), b"```").is_none() {
        return blocks;
    }
    let mut opened = None;
    for line in text.split_inclusive('\n') {
        let after_marks = line.trim().trim_start_matches('`');
        if line.trim_start().starts_with("```") && !after_marks.contains('`') {
            let span = Span::of(line, text);
            match opened.take() {
                Some(start) => blocks.push(Span { start, end: span.start }),
                None => opened = Some(span.end),
            }
        }
    }
    if let Some(start) = opened {
        let rest = Span::new(start as usize, text.len());
        if !text[rest.range()].trim().is_empty() {
            blocks.push(rest);
        } else if blocks.is_empty() {
            // Only the closing fence was copied.
            blocks.push(Span::new(0, text.rfind("```").unwrap_or(0)));
        }
    }
    blocks
}

/// `text` without a Markdown fence that stands around all of it.
pub fn unfenced(text: &str) -> Cow<'_, str> {
    if text.trim_start().starts_with("```")
        && let [block] = fenced_blocks(text)[..]
        && text[block.end as usize..].trim().trim_matches('`').is_empty()
    {
        return only(text, &[block]).into();
    }
    text.into()
}

/// The one of `parts` that `--part` names, or else the first with a warning. `noun` is what they
/// are, such as "grammar".
pub fn choose(
    parts: &[Span],
    wanted: Option<usize>,
    noun: &str,
    diagnostics: &mut Diagnostics,
) -> Option<Span> {
    let count = crate::counted(parts.len(), noun);
    let Some(number) = wanted else {
        if let [_, second, ..] = parts {
            let place = Span { start: second.start, end: second.start };
            let message = format!("the file has {count}, and only the first was read");
            let help = "`--part 2` reads the second, which starts here";
            diagnostics.push(Diagnostic::new(Code::Ambiguous, place, message).help(help));
        }
        return parts.first().copied();
    };
    let part = number.checked_sub(1).and_then(|index| parts.get(index));
    if part.is_none() {
        let message = format!("there is no part {number}, as the file has {count}");
        diagnostics.push(Diagnostic::new(Code::Usage, None, message).help("parts count from 1"));
    }
    part.copied()
}
