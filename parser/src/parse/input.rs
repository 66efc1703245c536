//! An input, split into the terminals of a grammar.

use crate::read::is_word_char;
use crate::{Grammar, Symbol};
use complab_source::{Folded, Span};
use rustc_hash::FxHashMap;

/// A token of an input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InputToken {
    /// `None` if the grammar has no terminal for it.
    pub terminal: Option<Symbol>,
    /// Where it stands.
    pub span: Span,
}

/// Tokens that the book's grammars name, and the texts that stand for them in an input.
const CLASSES: [(&str, &str); 6] = [
    ("rel", "< <= > >= == != <>"),
    ("relop", "< <= > >= == != <> ="),
    ("addop", "+ -"),
    ("mulop", "* / div mod"),
    ("type", "int char bool float"),
    ("basic", "int char bool float"),
];

struct Terminals<'a> {
    by_text: FxHashMap<&'a str, Symbol>,
    /// Longest first.
    lengths: Vec<usize>,
}

impl Terminals<'_> {
    fn longest(&self, text: &str) -> Option<(Symbol, usize)> {
        self.lengths
            .iter()
            .find_map(|&length| Some((*self.by_text.get(text.get(..length)?)?, length)))
    }

    /// Whether terminals, taken by longest match, cover the first `length` bytes.
    fn cover(&self, text: &str, length: usize) -> bool {
        std::iter::successors(Some(0), |&at| Some(at + self.longest(&text[at..])?.1))
            .any(|at| at >= length)
    }

    fn any_of(&self, names: &[&str]) -> Option<Symbol> {
        names.iter().find_map(|name| self.by_text.get(name)).copied()
    }
}

/// Splits by longest match, with or without spaces. A closing `$` is dropped. Where the grammar has
/// `id` or `num`, a name or number that is not made of terminals stands for it.
pub fn split_input(grammar: &Grammar, text: &str) -> Vec<InputToken> {
    split(grammar, text, &[])
}

/// As [`split_input`], but a token may also be a nonterminal.
pub fn split_form(grammar: &Grammar, text: &str) -> Vec<InputToken> {
    let mut nonterminals = Vec::new();
    for symbol in grammar.nonterminals() {
        nonterminals.push((grammar.name(symbol).to_string(), symbol));
        nonterminals.push((format!("<{}>", grammar.name(symbol)), symbol));
    }
    split(grammar, text, &nonterminals)
}

fn split(grammar: &Grammar, text: &str, nonterminals: &[(String, Symbol)]) -> Vec<InputToken> {
    let bare = |name| {
        str::strip_prefix(name, '\'')
            .and_then(|inner| inner.strip_suffix('\''))
            .filter(|inner| !inner.is_empty())
            .unwrap_or(name)
    };
    let mut by_text: FxHashMap<&str, Symbol> =
        grammar.terminals().map(|terminal| (bare(grammar.name(terminal)), terminal)).collect();
    for (spelling, symbol) in nonterminals {
        by_text.entry(spelling).or_insert(*symbol);
    }
    for (class, members) in CLASSES {
        let Some(&terminal) = by_text.get(class) else { continue };
        for member in members.split(' ') {
            by_text.entry(member).or_insert(terminal);
        }
    }
    let mut lengths: Vec<usize> = by_text.keys().map(|text| text.len()).collect();
    lengths.sort_unstable_by(|a, b| b.cmp(a));
    lengths.dedup();
    let terminals = Terminals { by_text, lengths };
    let name = terminals.any_of(&["id", "ID", "ident", "identifier", "IDENTIFIER", "text"]);
    let number = terminals.any_of(&["num", "NUM", "number", "NUMBER", "INTLIT"]);
    let digit = if number.is_none() { terminals.any_of(&["digit", "DIGIT"]) } else { None };

    // With `T → num . num`, the point of `2.5` is a token.
    let with_point = [number, terminals.any_of(&["."]), number];
    let has_point = |body: &[Symbol]| {
        body.windows(3).any(|three| three.iter().copied().map(Some).eq(with_point))
    };
    let splits_reals = grammar.productions().any(|production| has_point(grammar.body(production)));

    let folded = Folded::new(text);
    let mut rest = folded.text().trim();
    if terminals.any_of(&["$"]).is_none() {
        rest = rest.strip_suffix('$').map_or(rest, str::trim_end);
    }
    if complab_source::internal::epsilon::is_epsilon(rest)
        && !rest.is_ascii()
        && terminals.longest(rest).is_none()
    {
        return Vec::new();
    }
    let mut tokens = Vec::new();
    // Up to where the current word is known to be made of terminals.
    let mut covered = rest.len();
    while let Some(first) = rest.chars().next() {
        let (stand_in, word) = match first {
            _ if rest.len() > covered => (None, 0),
            '0'..='9' if digit.is_some() => (digit, 1),
            '0'..='9' if splits_reals => {
                (number, rest.bytes().take_while(u8::is_ascii_digit).count())
            }
            '0'..='9' => (number.or(name), number_length(rest)),
            _ if is_word_char(first) && first != '\'' => {
                (name, rest.find(|c| !is_word_char(c) || c == '\'').unwrap_or(rest.len()))
            }
            _ => (None, 0),
        };
        let is_covered = terminals.cover(rest, word);
        covered =
            if is_covered || stand_in.is_none() { covered.min(rest.len() - word) } else { covered };
        let (terminal, length) = match terminals.longest(rest) {
            _ if stand_in.is_some() && !is_covered => (stand_in, word),
            Some((terminal, length)) => (Some(terminal), length),
            None => (None, word.max(first.len_utf8())),
        };
        tokens.push(InputToken { terminal, span: folded.span(&rest[..length]) });
        rest = rest[length..].trim_start();
    }
    tokens
}

/// `12` or `1.5`
fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = digits(text);
    whole
        + text[whole..]
            .strip_prefix('.')
            .map(digits)
            .filter(|&count| count > 0)
            .map_or(0, |count| count + 1)
}
