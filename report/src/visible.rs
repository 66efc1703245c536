//! Text that every format can show.

use std::borrow::Cow;

/// Whether it is all printable ASCII, as most text is. Then each byte takes one column.
pub(crate) fn is_plain(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' '..=b'~'))
}

/// Control characters are spelt out, so that they neither break a line nor command the terminal.
pub(crate) fn visible(text: &str) -> Cow<'_, str> {
    // XML forbids the last two.
    let is_hidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    if is_plain(text) || !text.chars().any(is_hidden) {
        return Cow::Borrowed(text);
    }
    text.chars()
        .map(|c| if is_hidden(c) { c.escape_default().to_string() } else { c.to_string() })
        .collect()
}

/// A line of a listing, whose tabs stay.
pub(crate) fn visible_code(line: &str) -> String {
    line.split('\t').map(visible).collect::<Vec<_>>().join("\t")
}
