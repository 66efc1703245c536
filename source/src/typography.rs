//! What word processors do to typed text, and the small phrases that messages share.

use std::borrow::Cow;

/// The character that was typed, before a word processor replaced it with `c`.
#[inline]
pub fn as_typed(c: char) -> char {
    match c {
        '\0'..='\x7f' => c,
        '\u{a0}'
        | '\u{2000}'..='\u{200b}'
        | '\u{202f}'
        | '\u{205f}'
        | '\u{2060}'
        | '\u{3000}'
        | '\u{feff}' => ' ',
        '‐' | '‑' | '‒' | '–' | '—' | '−' => '-',
        '‘' | '’' | '′' | 'ʹ' | 'ʼ' | '´' => '\'',
        '“' | '”' | '„' => '"',
        '∗' | '×' | '⋆' => '*',
        '∣' | '│' => '|',
        // Full-width marks, from a Chinese or Japanese keyboard.
        '！'..='～' => char::from_u32(c as u32 - '！' as u32 + '!' as u32).unwrap_or(c),
        'ℎ' => 'h',
        '𝜀' | '𝜖' | '𝛆' | '𝜺' => 'ε',
        '𝜆' => 'λ',
        // An equation editor's bold and italic letters, in alphabets of 52.
        '𝐀'..='𝒛' => {
            let index = ((c as u32 - '𝐀' as u32) % 52) as u8;
            char::from(if index < 26 { b'A' + index } else { b'a' + index - 26 })
        }
        _ => c,
    }
}

/// `text` with each character [as it was typed](as_typed).
pub fn fold(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { Cow::Borrowed(text) } else { text.chars().map(as_typed).collect() }
}

/// Whether `line` only frames a table: a rule, an empty row, a Markdown fence, or a spreadsheet's
/// `sep=;`.
pub fn is_ruling(line: &str) -> bool {
    let is_stroke =
        |c: char| c.is_whitespace() || "-=+|:,;_".contains(c) || ('─'..='╿').contains(&c);
    line.chars().all(|c| is_stroke(as_typed(c)))
        || line.trim_start().starts_with("```")
        || line.starts_with("sep=")
}

/// `line` without the `1.`, `2)` or `(3)` that numbers it.
pub fn without_number(line: &str) -> &str {
    let is_number = |word: &str| {
        let digits = word.strip_prefix('(').unwrap_or(word).strip_suffix(['.', ')']);
        digits.is_some_and(|digits| digits.parse::<u32>().is_ok())
    };
    line.split_once(char::is_whitespace)
        .filter(|(first, _)| is_number(first))
        .map_or(line, |(_, rest)| rest.trim_start())
}

/// The start of a text that may be too long for a message, with control characters spelled out.
pub fn excerpt(text: &str) -> String {
    const MOST: usize = 40;
    let mut shown = String::new();
    for (index, c) in text.chars().take(MOST + 1).enumerate() {
        match c {
            _ if index == MOST => shown.push('…'),
            _ if c.is_control() => shown.extend(c.escape_default()),
            _ => shown.push(c),
        }
    }
    shown
}

/// "1 state" or "2 states".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "a, b or c", with `conjunction` before the last.
pub fn joined<S: AsRef<str>>(items: impl IntoIterator<Item = S>, conjunction: &str) -> String {
    let items: Vec<S> = items.into_iter().collect();
    let mut text = String::new();
    for (index, item) in items.iter().enumerate() {
        match index {
            0 => {}
            _ if index + 1 == items.len() => text.extend([" ", conjunction, " "]),
            _ => text.push_str(", "),
        }
        text.push_str(item.as_ref());
    }
    text
}
