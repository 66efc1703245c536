//! The keywords of C are looked up in a table, and not spelt out in the DFA (Dragon book, section
//! 3.4.2). They would be most of its states, and building those is much of a small program's time.

use super::C_TOKENS;
use rustc_hash::FxHashSet;
use std::sync::LazyLock;

const RULE: &str = "Keyword = ";

/// The token spec of C with one keyword left, so that the classes keep their numbers.
pub(super) fn spec_without_keywords() -> String {
    let (mut spec, mut has_keyword) = (String::new(), false);
    for line in C_TOKENS.lines() {
        if !line.starts_with(RULE) {
            spec += line;
        } else if !has_keyword {
            spec += line.split('|').next().unwrap_or(line);
            has_keyword = true;
        }
        spec.push('\n');
    }
    spec
}

pub(super) fn is_keyword_of_c(word: &str) -> bool {
    static KEYWORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let rules = C_TOKENS.lines().filter_map(|line| line.strip_prefix(RULE));
        rules.flat_map(|words| words.split('|')).collect()
    });
    KEYWORDS.contains(word)
}
