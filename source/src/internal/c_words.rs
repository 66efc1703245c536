//! The words of a piece of C code, for a reader that only looks for some of them.

/// Each name, number, string, character constant and mark of `code`. Comments are left out.
pub fn c_words(mut code: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        loop {
            code = code.trim_start();
            let (word, rest) = code.split_at(length_of_first(code)?);
            code = rest;
            if !word.starts_with("/*") && !word.starts_with("//") {
                return Some(word);
            }
        }
    })
}

/// The length of the word or the comment that `code` starts with. A string or a character constant
/// ends with its line at the latest.
pub fn length_of_first(code: &str) -> Option<usize> {
    let is_in_name = |c: char| c.is_alphanumeric() || c == '_';
    let end = match code.chars().next()? {
        '/' if code.starts_with("/*") => code[2..].find("*/").map(|end| end + 4),
        '/' if code.starts_with("//") => code.find('\n'),
        quote @ ('"' | '\'') => end_of_quoted(code, quote),
        first if is_in_name(first) => code.find(|c| !is_in_name(c)),
        mark => Some(mark.len_utf8()),
    };
    Some(end.unwrap_or(code.len()))
}

fn end_of_quoted(code: &str, quote: char) -> Option<usize> {
    let mut is_escaped = false;
    for (at, c) in code.char_indices().skip(1) {
        match c {
            '\n' if !is_escaped => return Some(at),
            _ if c == quote && !is_escaped => return Some(at + 1),
            _ => is_escaped = c == '\\' && !is_escaped,
        }
    }
    None
}
