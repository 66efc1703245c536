//! A grammar's symbols as they are written by hand, with or without spaces.

use complab_parser::internal::{spells_epsilon, split_form};
use complab_parser::{Grammar, Symbol};
use complab_source::excerpt;

/// The symbols of a sentential form, or the piece that is no symbol.
pub fn form(grammar: &Grammar, text: &str) -> Result<Vec<Symbol>, String> {
    if grammar.symbol(text).is_none() && spells_epsilon(text) {
        return Ok(Vec::new());
    }
    let mut symbols = Vec::new();
    for token in split_form(grammar, text) {
        let written = &text[token.span.range()];
        // An ε may be left where a nonterminal has vanished, and `id₁` is an `id`.
        let is_subscript = !symbols.is_empty() && written.chars().all(char::is_numeric);
        match token.terminal {
            Some(symbol) => symbols.push(symbol),
            None if spells_epsilon(written) || is_subscript => {}
            None => return Err(format!("`{}` is not a symbol of the grammar", excerpt(written))),
        }
    }
    Ok(symbols)
}

/// The names of all symbols, to read text in which other signs stand among them.
pub struct Names(Vec<(String, Symbol)>);

impl Names {
    pub fn new(grammar: &Grammar) -> Names {
        let mut names = Vec::new();
        let added_start = grammar.head(complab_parser::Production::AUGMENTED);
        for symbol in grammar.lookaheads().chain(grammar.nonterminals()).chain([added_start]) {
            let name = grammar.name(symbol);
            names.push((name.to_string(), symbol));
            if name.len() > 2 && name.starts_with('\'') && name.ends_with('\'') {
                names.push((name[1..name.len() - 1].to_string(), symbol));
            }
            if !grammar.is_terminal(symbol) {
                names.push((format!("<{name}>"), symbol));
            }
        }
        names.sort();
        Names(names)
    }

    /// The longest symbol at the start of `text`, and what follows it.
    pub fn at_start<'t>(&self, text: &'t str) -> Option<(Symbol, &'t str)> {
        let mut longest = None;
        for (at, c) in text.char_indices() {
            let (start, rest) = text.split_at(at + c.len_utf8());
            let place = self.0.partition_point(|(name, _)| name.as_str() < start);
            match self.0.get(place) {
                Some((name, symbol)) if name == start => longest = Some((*symbol, rest)),
                Some((name, _)) if name.starts_with(start) => {}
                _ => break,
            }
        }
        longest
    }
}

/// The number at the start of `text`, in plain or lowered digits, and what follows it.
pub fn number_at_start(text: &str) -> Option<(usize, &str)> {
    let digit = |c: char| {
        c.to_digit(10).or_else(|| ('₀'..='₉').contains(&c).then(|| c as u32 - '₀' as u32))
    };
    let end = text.find(|c| digit(c).is_none()).unwrap_or(text.len());
    if end == 0 {
        return None;
    }
    let mut number: usize = 0;
    for value in text[..end].chars().filter_map(digit) {
        number = number.checked_mul(10)?.checked_add(value as usize)?;
    }
    Some((number, &text[end..]))
}
