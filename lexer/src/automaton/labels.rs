//! What a move reads: one character, a class, or nothing.

use super::Reader;
use crate::{CharSet, Regex, Syntax};
use complab_source::excerpt;
use complab_source::internal::epsilon::{Spelling, is_epsilon, spelling};
use complab_source::internal::guess::Evidence;

/// A set of characters by its number, or `None` for ε.
pub(super) type Label = Option<u32>;

/// The parts of `a, b` or `a|b`.
pub(super) fn symbols(text: &str) -> Vec<&str> {
    let parts = |separator| text.split(separator).map(str::trim).collect::<Vec<_>>();
    let is_list = |parts: &Vec<&str>| {
        parts.len() > 1 && !text.starts_with(['[', '\'']) && !parts.contains(&"")
    };
    [',', '|', '/'].into_iter().map(parts).find(is_list).unwrap_or_else(|| vec![text])
}

/// The characters that an input symbol stands for.
pub(super) fn characters(text: &str) -> Option<CharSet> {
    let chars: Vec<char> = text.chars().take(4).collect();
    match (&text.to_lowercase()[..], &chars[..]) {
        ("letter", _) => Some(CharSet::new([('a', 'z'), ('A', 'Z')])),
        ("digit", _) => Some(CharSet::new([('0', '9')])),
        (_, ['␣']) => Some(CharSet::single(' ')),
        (_, [c] | ['\'', c, '\''] | ['"', c, '"']) => Some(CharSet::single(*c)),
        (_, [low, '-', high]) if low < high => Some(CharSet::new([(*low, *high)])),
        (_, ['[' | '\\', ..]) => {
            Regex::parse(text, Syntax::Standard).ok().and_then(|regex| regex.as_set().cloned())
        }
        _ => None,
    }
}

pub(super) fn is_label(text: &str) -> bool {
    symbols(text).into_iter().all(|part| is_epsilon(part) || characters(part).is_some())
}

/// Whether `text` is something that people type for ε.
pub(super) fn may_be_epsilon(text: &str) -> bool {
    spelling(text).is_some() || text == "-"
}

impl<'a> Reader<'a> {
    /// Decides which symbol, if any, stands in for ε. `used` has the label of every move or column.
    pub fn find_epsilon(&mut self, used: &[&'a str]) {
        let used: Vec<&str> = used.iter().flat_map(|label| symbols(label)).collect();
        let has_epsilon = used.iter().any(|symbol| is_epsilon(symbol));
        let mut distinct = used.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let letters = distinct.iter().filter(|s| s.contains(char::is_alphabetic)).count();
        let marks = distinct.iter().filter(|s| !s.contains(char::is_alphanumeric)).count();

        let mut judged = Vec::new();
        for symbol in used {
            if is_epsilon(symbol) || !may_be_epsilon(symbol) || judged.contains(&symbol) {
                continue;
            }
            judged.push(symbol);
            let is_declared = self.alphabet.contains(symbol);
            let is_outside = !self.alphabet.is_empty() && !is_declared;
            let is_letter = symbol.contains(char::is_alphabetic);
            let is_usual = symbol == "@" || symbol == "&";
            // `e` among `a` and `b` is odd. Among many letters it is a letter like them.
            let of_its_kind = if is_letter { letters } else { marks };
            let is_odd = of_its_kind <= 4;
            let is_possible =
                spelling(symbol) == Some(Spelling::StandIn) || is_letter || symbol == "_";
            let evidence = Evidence::default()
                .supports(is_outside, if symbol == "-" { 1 } else { 3 })
                .supports(is_usual, 1)
                .supports(is_odd && is_possible, 1)
                .opposes(!is_outside, 1)
                .opposes(has_epsilon || self.epsilon.is_some(), 2)
                .opposes(is_declared && !is_usual && !(symbol == "e" && letters == 1), 2);
            let is_stand_in = self.choose("ε", evidence, symbol, |is_stand_in| {
                if is_stand_in {
                    (
                        format!("`{symbol}` was read as ε"),
                        format!("write `'{symbol}'` for the character"),
                    )
                } else {
                    (
                        format!("`{symbol}` was read as an input symbol"),
                        "write `ε` or `eps` for an empty move".into(),
                    )
                }
            });
            if is_stand_in {
                self.epsilon = Some(symbol);
            }
        }
    }

    /// `a`, `ε`, `a-z`, `[^a]`, `digit`, or several with commas between.
    pub fn labels(&mut self, text: &str) -> Vec<Label> {
        symbols(text).into_iter().filter_map(|part| self.label(part)).collect()
    }

    fn label(&mut self, text: &str) -> Option<Label> {
        if is_epsilon(text) || self.epsilon == Some(text) {
            return Some(None);
        }
        let Some(set) = characters(text) else {
            // One such word shows the mistake. The others would only repeat it.
            if !self.has_word_as_symbol {
                self.has_word_as_symbol = true;
                let help = "a symbol is one character, `ε`, a range such as `a-z`, \
                            a class in `[ ]`, `letter` or `digit`";
                self.error(text, format!("`{}` is not an input symbol", excerpt(text)), help);
            }
            return None;
        };
        let are_characters = || self.alphabet.iter().all(|symbol| symbol.chars().count() == 1);
        if !self.alphabet.is_empty()
            && !self.alphabet.contains(text)
            && text.len() == 1
            && are_characters()
        {
            let message =
                format!("`{text}` is not in the alphabet, but it was read as an input symbol");
            self.doubt("alphabet", text, message, "each line is one move, `from symbol to`");
        }
        Some(self.label_of_set(set))
    }

    pub fn label_of_set(&mut self, set: CharSet) -> Label {
        let count = self.sets.len() as u32;
        Some(*self.sets.entry(set).or_insert(count))
    }
}
