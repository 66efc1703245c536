//! Packed or spaced: whether `aSb` is three symbols or one.

use super::alternatives::Alternative;
use super::pieces::Kind;
use super::symbols::{Heads, Style, is_common_word, is_word_char};
use super::{Reader, Spacing};
use complab_source::excerpt;
use rustc_hash::FxHashSet;

/// What the file shows of how it separates symbols.
struct Evidence<'a> {
    /// Some alternative has white space between two symbols.
    has_spaces: bool,
    /// The words on which the two readings differ.
    long_words: Vec<&'a str>,
    /// Letters and digits that stand alone as terminals.
    lone_letters: FxHashSet<char>,
}

pub(super) fn decide(reader: &mut Reader, heads: &Heads, alternatives: &[Alternative]) -> Style {
    let style = match reader.options.spacing {
        Some(Spacing::Packed) => Style::Packed,
        Some(Spacing::Spaced) => Style::Spaced,
        None => guess(reader, heads, &gather(heads, alternatives)),
    };
    reader
        .conventions
        .push(format!("symbols are {}", if style == Style::Spaced { "spaced" } else { "packed" }));
    style
}

fn gather<'a>(heads: &Heads, alternatives: &[Alternative<'a>]) -> Evidence<'a> {
    let has_spaces = alternatives
        .iter()
        .any(|alternative| alternative.symbols().skip(1).any(|piece| piece.after_space));
    let runs = alternatives
        .iter()
        .flat_map(Alternative::symbols)
        .filter(|p| p.kind == Kind::Run && !heads.contains(p.text));
    let words = runs.flat_map(|piece| piece.text.split(|c| !is_word_char(c)));
    let words = words
        .filter(|word| !word.is_empty() && !heads.contains(word) && !["id", "num"].contains(word));
    let (short, long_words): (Vec<&str>, _) =
        words.partition(|word| word.trim_end_matches('\'').chars().count() <= 1);
    Evidence {
        has_spaces,
        long_words,
        lone_letters: short.iter().filter_map(|word| word.chars().next()).collect(),
    }
}

fn guess(reader: &mut Reader, heads: &Heads, evidence: &Evidence) -> Style {
    let words = || evidence.long_words.iter().copied();
    let mut whole = |word: &str| {
        let message = format!("`{}` was read as one terminal", excerpt(word));
        reader.doubt("spacing", word, message, "`--symbols packed` reads it letter by letter");
    };
    if words().next().is_none() {
        return if evidence.has_spaces || !heads.are_letters {
            Style::Spaced
        } else {
            Style::Packed
        };
    }
    if words().any(|word| is_glued(word, heads, evidence)) {
        let kept = words()
            .flat_map(|word| word.split(|c: char| !c.is_lowercase()))
            .find(|word| is_common_word(word));
        if let Some(word) = kept {
            whole(word);
        }
        return Style::PackedWithWords;
    }
    let reads_as_letters = |word: &&str| {
        !is_common_word(word)
            && (word.chars().all(|c| evidence.lone_letters.contains(&c) || "abcdxyz01".contains(c))
                || !evidence.has_spaces
                    && word.chars().count() == 2
                    && !word.contains(char::is_uppercase))
    };
    if !heads.are_letters {
        return Style::Spaced;
    }
    match words().find(reads_as_letters) {
        Some(word)
            if !evidence.has_spaces
                && words().all(|word| reads_as_letters(&word) || word.len() < 4) =>
        {
            let message = format!("`{}` was read letter by letter", excerpt(word));
            reader.doubt("spacing", word, message, "`--symbols spaced` reads it as one terminal");
            return Style::PackedWithWords;
        }
        Some(word) => whole(word),
        None if !evidence.has_spaces => {
            if let Some(word) = words().find(|word| !is_common_word(word)) {
                whole(word);
            }
        }
        None => {}
    }
    Style::Spaced
}

/// Whether `word` has a head stuck to other symbols, as `aSb` and `TermRest` have, and `NUM` and
/// `Sagor` have not.
fn is_glued(word: &str, heads: &Heads, evidence: &Evidence) -> bool {
    let (mut found, mut other_capitals, mut small_letters) = (0, 0, 0);
    let mut rest = word;
    while let Some(c) = rest.chars().next() {
        let head = heads.longest_prefix(rest);
        found += usize::from(head.is_some());
        other_capitals += usize::from(head.is_none() && c.is_uppercase());
        small_letters += usize::from(head.is_none() && !c.is_uppercase());
        rest = &rest[head.map_or(c.len_utf8(), str::len)..];
    }
    if is_common_word(&word.to_lowercase()) && other_capitals > 0
        || word.contains('_') && evidence.has_spaces
    {
        return false;
    }
    if !heads.are_letters {
        let by_capitals = heads.are_capitalised && found > 0 && small_letters <= 2;
        return !evidence.has_spaces
            && other_capitals == 0
            && (found > 1 && small_letters == 0 || by_capitals);
    }
    let is_name = word.starts_with(char::is_uppercase) && found == 1 && small_letters > 2;
    found > 0 && !(evidence.has_spaces && (is_name || other_capitals > 0 && small_letters == 0))
}
