//! Runs of text into symbols.

use super::alternatives::Alternative;
use super::layout::Rule;
use super::lines::Wrapping;
use super::pieces::{Kind, Piece};
use complab_source::internal::epsilon::LETTERS;
use rustc_hash::{FxHashMap, FxHashSet};

/// Letters, digits, `_` and primes; and the marks that scripts such as Bengali put on letters.
pub(crate) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric()
        || matches!(c, '_' | '\'' | '″' | '\u{300}'..='\u{36f}' | '\u{900}'..='\u{dff}')
}

/// Words that stay whole among packed symbols.
pub(super) fn is_common_word(word: &str) -> bool {
    const WORDS: &str = "id num if then else while do for begin end true false and or not \
        int float real char bool digit number letter other print read return var const \
        stmt expr op relop addop mulop ident identifier integer string";
    WORDS.split_whitespace().any(|known| known == word)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    Packed,
    /// Packed, except for [common words](is_common_word).
    PackedWithWords,
    Spaced,
}

/// The nonterminals.
pub(super) struct Heads<'a> {
    wrapping: FxHashMap<&'a str, Wrapping>,
    /// The lengths of the names, longest first.
    lengths: Vec<usize>,
    has_hyphens: bool,
    /// Whether all are like `E`, `E'` and `A1`.
    pub are_letters: bool,
    pub are_capitalised: bool,
}

impl<'a> Heads<'a> {
    pub fn new(rules: &[Rule<'a>]) -> Self {
        let wrapping: FxHashMap<_, _> =
            rules.iter().map(|rule| (rule.head.name, rule.head.wrapping)).collect();
        let mut lengths: Vec<usize> = wrapping.keys().map(|name| name.len()).collect();
        lengths.sort_unstable_by(|a, b| b.cmp(a));
        lengths.dedup();
        let are_capitalised = wrapping
            .iter()
            .all(|(name, &w)| w != Wrapping::Angled && name.starts_with(char::is_uppercase));
        Heads {
            has_hyphens: wrapping.keys().any(|name| name.contains('-')),
            are_letters: are_capitalised
                && wrapping.keys().all(|name| !name.chars().skip(1).any(char::is_alphabetic)),
            are_capitalised,
            wrapping,
            lengths,
        }
    }

    pub fn contains(&self, name: &str) -> bool {
        self.wrapping.contains_key(name)
    }

    pub fn wrapping(&self, name: &str) -> Option<Wrapping> {
        self.wrapping.get(name).copied()
    }

    fn prefixes<'t>(&self, text: &'t str) -> impl Iterator<Item = &'t str> {
        self.lengths
            .iter()
            .filter_map(|&length| text.get(..length))
            .filter(|prefix| self.contains(prefix))
    }

    pub fn longest_prefix<'t>(&self, text: &'t str) -> Option<&'t str> {
        self.prefixes(text).next()
    }
}

/// Cuts a run into its symbols.
pub(super) fn cut<'a>(run: &'a str, heads: &Heads, style: Style, symbols: &mut Vec<&'a str>) {
    let is_operator = |c: char| !is_word_char(c) && !"()[]{},;".contains(c);
    if style == Style::Spaced && run.chars().all(is_operator) {
        symbols.push(run);
        return;
    }
    let mut rest = run;
    let mut after_small_letter = false;
    while let Some(first) = rest.chars().next() {
        let length = match style {
            Style::Spaced => spaced_length(rest, first, heads),
            _ => packed_length(
                rest,
                first,
                heads,
                style == Style::PackedWithWords && !after_small_letter,
            ),
        };
        let (symbol, after) = rest.split_at(length);
        if !symbol.parse().is_ok_and(|c| LETTERS.contains(&c)) {
            symbols.push(symbol);
        }
        after_small_letter = symbol.ends_with(char::is_lowercase);
        rest = after;
    }
}

fn packed_length(text: &str, first: char, heads: &Heads, words_stay_whole: bool) -> usize {
    let with_primes = |length: usize| text.len() - text[length..].trim_start_matches('\'').len();
    let head = heads.longest_prefix(text).map_or(0, |head| with_primes(head.len()));
    let word = words_stay_whole
        .then(|| &text[..text.find(|c: char| !c.is_lowercase()).unwrap_or(text.len())]);
    let word = word
        .filter(|word| is_common_word(word))
        .or_else(|| ["id", "num"].into_iter().find(|&w| text.starts_with(w)));
    let single =
        if first.is_uppercase() { with_primes(first.len_utf8()) } else { first.len_utf8() };
    head.max(word.map_or(0, str::len)).max(single)
}

fn spaced_length(text: &str, first: char, heads: &Heads) -> usize {
    const OPERATORS: [&str; 17] = [
        "<=", ">=", "==", "!=", "<>", ":=", "&&", "++", "--", "->", "<<", ">>", "**", "..", "+=",
        "-=", "::",
    ];
    let word = |text: &str| text.find(|c| !is_word_char(c)).unwrap_or(text.len());
    if let Some(head) =
        heads.prefixes(text).find(|head| !text[head.len()..].starts_with(is_word_char))
    {
        return head.len();
    }
    if !is_word_char(first) || first == '\'' {
        return OPERATORS
            .iter()
            .find(|&&operator| text.starts_with(operator))
            .map_or(first.len_utf8(), |op| op.len());
    }
    // Where heads have hyphens, so may terminals: `string-literal`.
    let mut length = word(text);
    while heads.has_hyphens
        && let Some(more) = text[length..].strip_prefix('-')
    {
        if word(more) == 0 || heads.contains(&more[..word(more)]) {
            break;
        }
        length += 1 + word(more);
    }
    length
}

/// `E1` without its digit, if it has one.
pub(crate) fn occurrence_base(name: &str) -> Option<&str> {
    let base = name.trim_end_matches(char::is_numeric);
    (base.len() < name.len())
        .then(|| base.strip_suffix('_').unwrap_or(base))
        .filter(|base| !base.is_empty())
}

/// In a scheme, makes a piece of its own of each `E1` that stands for an `E`.
pub(super) fn mark_occurrences(heads: &Heads, alternatives: &mut [Alternative]) {
    let of_kind = |kind| {
        alternatives.iter().flat_map(|a| &a.pieces).filter(move |p| p.kind == kind).map(|p| p.text)
    };
    if of_kind(Kind::Action).next().is_none() {
        return;
    }
    let owners = of_kind(Kind::Action)
        .flat_map(|action| action.split_inclusive('.'))
        .filter_map(|text| text.strip_suffix('.'));
    let mentioned: FxHashSet<&str> =
        owners.filter_map(|text| text.rsplit(|c| !is_word_char(c)).next()).collect();
    // In a grammar of binary numbers, `L1` may well be `L` and then `1`.
    let digits_are_terminals = of_kind(Kind::Run).any(|run| run.contains('0'));
    let is_occurrence = |word: &str| {
        let known =
            |base| heads.contains(base) && !digits_are_terminals || mentioned.contains(word);
        !heads.contains(word)
            && word.starts_with(char::is_alphabetic)
            && occurrence_base(word).is_some_and(known)
    };
    for alternative in alternatives {
        for piece in std::mem::take(&mut alternative.pieces) {
            if piece.kind != Kind::Run {
                alternative.pieces.push(piece);
                continue;
            }
            let mut rest = piece;
            let words = piece.text.split(|c| !is_word_char(c));
            let candidates = words.flat_map(|word| {
                if is_occurrence(word) {
                    vec![word]
                } else {
                    glued_occurrences(word, heads, &mentioned)
                }
            });
            for word in candidates {
                let (before, after) =
                    rest.text.split_at(word.as_ptr() as usize - rest.text.as_ptr() as usize);
                if !before.is_empty() {
                    alternative.pieces.push(Piece { text: before, ..rest });
                }
                let after_space = rest.after_space && before.is_empty();
                alternative.pieces.push(Piece { kind: Kind::Occurrence, text: word, after_space });
                rest = Piece { text: &after[word.len()..], after_space: false, ..piece };
            }
            if !rest.text.is_empty() {
                alternative.pieces.push(rest);
            }
        }
    }
}

/// The `R1` of `TR1`, if an action speaks of it.
fn glued_occurrences<'a>(
    word: &'a str,
    heads: &Heads,
    mentioned: &FxHashSet<&str>,
) -> Vec<&'a str> {
    if !heads.are_letters {
        return Vec::new();
    }
    let with_digit = word.char_indices().filter_map(|(at, _)| {
        let head = heads.longest_prefix(&word[at..])?;
        let digit = word[at + head.len()..].chars().next().filter(|c| c.is_numeric())?;
        Some(&word[at..at + head.len() + digit.len_utf8()])
    });
    with_digit.filter(|name| mentioned.contains(name)).collect()
}
