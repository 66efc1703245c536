//! The nullable symbols: those that derive ε.
//!
//! A nonterminal is nullable if it has a production whose body is all nullable. That holds at once
//! for A → ε. Each production counts the symbols of its body that are not yet known to be nullable,
//! and when its count reaches zero, its head is nullable too.

use crate::{Grammar, Production, Symbol};
use complab_source::Lists;
use std::collections::VecDeque;

/// For each nonterminal that derives a string of `given` symbols, the production that shows it
/// first.
///
/// With no symbol given these are the nullable nonterminals. With the terminals given, they are the
/// productive ones.
pub(crate) fn derives_only(
    grammar: &Grammar,
    given: impl Fn(Symbol) -> bool + Copy,
) -> Vec<Option<Production>> {
    let mut waiting_pairs = Vec::new();
    let mut missing_count = vec![0; grammar.augmented_productions().len()];
    let mut ready = VecDeque::new();
    for production in grammar.augmented_productions() {
        for &symbol in grammar.body(production) {
            if !given(symbol) {
                waiting_pairs.push((symbol.index(), production));
                missing_count[production.number()] += 1;
            }
        }
        if missing_count[production.number()] == 0 {
            ready.push_back(production);
        }
    }
    let waiting_for = Lists::grouped(grammar.symbol_count(), waiting_pairs.iter().copied());

    let mut witness = vec![None; grammar.symbol_count()];
    while let Some(production) = ready.pop_front() {
        let head = grammar.head(production);
        if witness[head.index()].is_some() {
            continue;
        }
        witness[head.index()] = Some(production);
        for &user in &waiting_for[head.index()] {
            missing_count[user.number()] -= 1;
            if missing_count[user.number()] == 0 {
                ready.push_back(user);
            }
        }
    }
    witness
}

/// The symbols that derive ε.
#[derive(Clone, Debug)]
pub struct Nullable(Vec<Option<Production>>);

impl Nullable {
    /// Finds the nonterminals of `grammar` that derive ε.
    pub fn new(grammar: &Grammar) -> Nullable {
        Nullable(derives_only(grammar, |_| false))
    }

    /// Whether `symbol` derives ε.
    #[inline]
    pub fn contains(&self, symbol: Symbol) -> bool {
        self.0[symbol.index()].is_some()
    }

    /// Whether all of `symbols` derive ε.
    pub fn all(&self, symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| self.contains(symbol))
    }

    /// The production by which `symbol` derives ε soonest.
    pub fn witness(&self, symbol: Symbol) -> Option<Production> {
        self.0[symbol.index()]
    }

    /// The symbols that can come first in `symbols`: up to and including the first that is not
    /// nullable.
    pub(crate) fn leading<'a>(&self, symbols: &'a [Symbol]) -> &'a [Symbol] {
        match symbols.iter().position(|&symbol| !self.contains(symbol)) {
            Some(place) => &symbols[..=place],
            None => symbols,
        }
    }
}
