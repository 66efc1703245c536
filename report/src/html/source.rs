//! The user's own file, with its faults marked.

use super::paragraph_text;
use crate::document::Fault;
use maud::{Markup, html};

/// Control characters are replaced by as many bytes, so that offsets hold.
fn printable(text: &str) -> String {
    let replace = |c: char| match c {
        _ if !c.is_control() || c == '\t' => c,
        _ if c.is_ascii() => '?',
        _ => '¿',
    };
    text.chars().map(replace).collect()
}

pub(super) fn markup(text: &str, faults: &[Fault]) -> Markup {
    let mut faults: Vec<&Fault> = faults.iter().collect();
    faults.sort_by_key(|fault| fault.bytes.start);
    let mut faults = faults.as_slice();
    let (mut lines, mut start) = (Vec::new(), 0);
    for whole in text.split_inclusive('\n') {
        let end = start + whole.len();
        // A fault at the very end of the file belongs to its last line.
        let count = faults.partition_point(|fault| fault.bytes.start < end || end == text.len());
        let (own, later) = faults.split_at(count);
        lines.push(line(&printable(whole.trim_end_matches(['\r', '\n'])), start, own));
        (faults, start) = (later, end);
    }
    html! { pre.source { @for line in lines { (line) } } }
}

/// A line that starts at byte `start`, and under it the messages of its faults.
fn line(text: &str, start: usize, faults: &[&Fault]) -> Markup {
    let (mut pieces, mut done) = (Vec::new(), 0);
    for fault in faults {
        let [from, to] = [fault.bytes.start, fault.bytes.end]
            .map(|offset| offset.saturating_sub(start).clamp(done, text.len()));
        if let (Some(before), Some(marked)) = (text.get(done..from), text.get(from..to)) {
            pieces.push(html! { (before) mark class=(fault.severity) { (marked) } });
            done = to;
        }
    }
    html! {
        span.line data-at=(start) { @for piece in pieces { (piece) } (text[done..]) "\n" }
        @for fault in faults {
            span class={ "fault " (fault.severity) } { (paragraph_text(&fault.message)) }
        }
    }
}
