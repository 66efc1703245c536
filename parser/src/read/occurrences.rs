//! In a scheme, `E1` may be an occurrence of `E`. In a grammar of binary numbers, `L1` is `L` and
//! then `1`.

use super::alternatives::Alternative;
use super::pieces::{Kind, Piece};
use super::roles::words;
use super::symbols::Heads;
use super::{Reader, is_word_char};
use complab_source::internal::guess::Evidence;
use rustc_hash::FxHashSet;
use std::borrow::Cow;

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

/// The symbol and the number of a name such as `E1`, `E_1`, `E₁`, `T1'` or `T'1`.
pub(crate) fn occurrence(name: &str) -> Option<(String, usize)> {
    let numbered = name.trim_end_matches('\'');
    let stem = numbered.trim_end_matches(char::is_numeric);
    let base = stem.strip_suffix('_').unwrap_or(stem);
    if stem.len() == numbered.len() || base.is_empty() {
        return None;
    }
    let mut number: usize = 0;
    for c in numbered[stem.len()..].chars() {
        let digit = SUBSCRIPTS.chars().position(|known| known == c);
        let digit = digit.or(c.to_digit(10).map(|digit| digit as usize))?;
        number = number.saturating_mul(10).saturating_add(digit);
    }
    Some((format!("{base}{}", &name[numbered.len()..]), number))
}

/// Older books write `E(1)`. If an action has `E(1).val`, each `E(1)` becomes `E_01`, which is as long.
pub(crate) fn without_brackets(text: &str) -> Cow<'_, str> {
    let numbered = |at: usize| {
        let before = text[..at].trim_end_matches(is_word_char).len();
        let is_number = matches!(text.as_bytes()[at..], [b'(', b'1'..=b'9', b')', ..]);
        (is_number && before < at).then(|| &text[before..at])
    };
    let has_attribute = |at: usize| {
        let rest = text[at + 3..].strip_prefix('.');
        rest.is_some_and(|rest| rest.starts_with(char::is_alphabetic))
    };
    let places: Vec<(usize, &str)> = text
        .match_indices('(')
        .filter(|&(at, _)| text.as_bytes().get(at + 2) == Some(&b')'))
        .filter_map(|(at, _)| Some((at, numbered(at)?)))
        .collect();
    let symbols: FxHashSet<&str> =
        places.iter().filter(|(at, _)| has_attribute(*at)).map(|&(_, name)| name).collect();
    if symbols.is_empty() {
        return text.into();
    }
    let mut painted = text.as_bytes().to_vec();
    for (at, _) in places.into_iter().filter(|(_, name)| symbols.contains(name)) {
        let digit = painted[at + 1];
        painted[at..at + 3].copy_from_slice(&[b'_', b'0', digit]);
    }
    String::from_utf8(painted).map_or(text.into(), Cow::from)
}

/// What the whole scheme shows.
struct Signs<'a> {
    /// The names that the actions have before a `.`.
    mentioned: FxHashSet<&'a str>,
    has_digit_terminals: bool,
    /// Whether a body has something like `L0`, which is hardly an occurrence.
    has_glued_zero: bool,
}

/// Makes a piece of its own of each occurrence.
pub(super) fn mark(reader: &mut Reader, heads: &Heads, alternatives: &mut [Alternative]) {
    let of_kind = |kind| {
        let pieces = alternatives.iter().flat_map(|alternative| &alternative.pieces);
        pieces.filter(move |piece| piece.kind == kind).map(|piece| piece.text)
    };
    if of_kind(Kind::Action).next().is_none() {
        return;
    }
    let owners = of_kind(Kind::Action).flat_map(|action| action.split_inclusive('.'));
    let owners =
        owners.filter_map(|text| text.strip_suffix('.')?.rsplit(|c| !is_word_char(c)).next());
    let mentioned: FxHashSet<&str> = owners.collect();
    let has_zero = |word: &&str| word.contains('0') && !word.contains("_0");
    let mut with_zero = of_kind(Kind::Run).flat_map(words).filter(has_zero);
    let signs = Signs {
        has_digit_terminals: with_zero.clone().next().is_some(),
        has_glued_zero: with_zero.any(|word| word.len() > 1 && !mentioned.contains(word)),
        mentioned,
    };

    for alternative in alternatives {
        let is_spaced = alternative.symbols().count() > 1;
        for piece in std::mem::take(&mut alternative.pieces) {
            let mut found = Vec::new();
            for word in words(piece.text).filter(|_| piece.kind == Kind::Run) {
                if is_occurrence(reader, heads, &signs, word, is_spaced) {
                    found.push(word);
                } else if heads.are_letters {
                    found.extend(glued_occurrences(word, heads, &signs));
                }
            }
            cut_out(piece, &found, &mut alternative.pieces);
        }
    }
}

fn is_occurrence(
    reader: &mut Reader,
    heads: &Heads,
    signs: &Signs,
    word: &str,
    is_spaced: bool,
) -> bool {
    let Some((base, _)) = occurrence(word) else {
        // `INTLIT.val` shows that `INTLIT` is one token, also among packed symbols.
        let is_capitals = word.len() > 2 && word.chars().all(char::is_uppercase);
        return is_capitals && signs.mentioned.contains(word) && !heads.contains(word);
    };
    if heads.contains(word) || !word.starts_with(char::is_alphabetic) {
        return false;
    }
    if signs.mentioned.contains(word) || !heads.contains(&base) {
        return signs.mentioned.contains(word);
    }
    let is_set_low = word.contains(|c| c == '_' || SUBSCRIPTS.contains(c));
    let evidence = Evidence::default()
        .supports(true, 2)
        .supports(is_spaced, 2)
        .supports(base.len() > 1 || is_set_low, 4)
        .opposes(signs.has_digit_terminals, 2)
        .opposes(signs.has_glued_zero, 4);
    reader.choose("occurrence", evidence, word, |is_one| {
        let what = if is_one { "an occurrence of" } else { "a digit after" };
        let help = format!("write `{base}_1` for an occurrence, and `{base} 1` for two symbols");
        (format!("`{word}` was read as {what} `{base}`"), help)
    })
}

/// The `R1` of `TR1`, if an action speaks of it.
fn glued_occurrences<'a>(word: &'a str, heads: &Heads, signs: &Signs) -> Vec<&'a str> {
    let mut found: Vec<&str> = Vec::new();
    let mut rest = word;
    while let Some(first) = rest.chars().next() {
        let mut length = first.len_utf8();
        if heads.longest_prefix(rest).is_some() || first.is_uppercase() {
            let ends = rest.char_indices().skip(2).take(3).map(|(end, _)| end).chain([rest.len()]);
            let is_named = |&end: &usize| {
                let name = &rest[..end];
                signs.mentioned.contains(name)
                    && !heads.contains(name)
                    && occurrence(name).is_some()
            };
            if let Some(end) = ends.filter(is_named).max() {
                found.push(&rest[..end]);
                length = end;
            }
        }
        rest = &rest[length..];
    }
    found
}

/// Adds `piece` to `pieces`, with each of the words in it as an occurrence.
fn cut_out<'a>(piece: Piece<'a>, found: &[&'a str], pieces: &mut Vec<Piece<'a>>) {
    let mut rest = piece;
    for &word in found {
        let (before, after) =
            rest.text.split_at(word.as_ptr() as usize - rest.text.as_ptr() as usize);
        if !before.is_empty() {
            pieces.push(Piece { text: before, ..rest });
        }
        let after_space = rest.after_space && before.is_empty();
        pieces.push(Piece { kind: Kind::Occurrence, text: word, after_space });
        rest = Piece { text: &after[word.len()..], after_space: false, ..piece };
    }
    if !rest.text.is_empty() || found.is_empty() {
        pieces.push(rest);
    }
}
