//! Nullable symbols and FIRST sets (Dragon book, section 4.4.2).
//!
//! The book repeats its rules until nothing changes. This code writes each rule down once, as a
//! member or as one set including another, and solves them in one pass.

use crate::bits::{self, BitRows};
use crate::{Grammar, Production, Symbol, digraph};
use complab_source::Lists;

/// For each nonterminal that derives a string of `given` symbols, the production that shows it
/// first. With no symbol given these are the nullable ones; with the terminals, the productive
/// ones.
pub(crate) fn derives_only(
    grammar: &Grammar,
    given: impl Fn(Symbol) -> bool + Copy,
) -> Vec<Option<Production>> {
    let needs = |production| grammar.body(production).iter().filter(move |&&symbol| !given(symbol));
    let uses = grammar
        .augmented_productions()
        .flat_map(|p| needs(p).map(move |symbol| (symbol.index(), p)));
    let uses = Lists::grouped(grammar.symbol_count(), uses);
    let mut missing: Vec<usize> =
        grammar.augmented_productions().map(|p| needs(p).count()).collect();
    let mut ready: Vec<Production> =
        grammar.augmented_productions().filter(|p| missing[p.number()] == 0).collect();
    let mut witness = vec![None; grammar.symbol_count()];
    let mut next = 0;
    while let Some(&production) = ready.get(next) {
        next += 1;
        let head = grammar.head(production).index();
        if witness[head].is_none() {
            witness[head] = Some(production);
            for &user in &uses[head] {
                missing[user.number()] -= 1;
                ready.extend((missing[user.number()] == 0).then_some(user));
            }
        }
    }
    witness
}

/// The symbols that derive ε.
#[derive(Clone, Debug)]
pub struct Nullable(Vec<Option<Production>>);

impl Nullable {
    /// Finds them.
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
        &symbols[..symbols
            .iter()
            .position(|&symbol| !self.contains(symbol))
            .map_or(symbols.len(), |at| at + 1)]
    }
}

/// The FIRST set of every symbol. ε is kept apart, in [`nullable`](Self::nullable).
#[derive(Clone, Debug)]
pub struct First {
    nullable: Nullable,
    /// One row for each nonterminal.
    sets: BitRows,
    first_nonterminal: usize,
}

impl First {
    /// Computes the sets.
    pub fn new(grammar: &Grammar) -> First {
        let nullable = Nullable::new(grammar);
        let first_nonterminal = grammar.lookaheads().len();
        let rows = grammar.symbol_count() - first_nonterminal;
        let row = |symbol: Symbol| symbol.0 - first_nonterminal as u32;
        let mut sets = BitRows::new(rows, first_nonterminal);
        let mut includes = Vec::new();
        for production in grammar.augmented_productions() {
            let head = row(grammar.head(production));
            for &symbol in nullable.leading(grammar.body(production)) {
                if grammar.is_terminal(symbol) {
                    bits::insert(sets.row_mut(head as usize), symbol);
                } else {
                    includes.push((head, row(symbol)));
                }
            }
        }
        digraph::close(&mut sets, &digraph::edges(rows, &includes));
        First { nullable, sets, first_nonterminal }
    }

    /// The symbols whose FIRST holds ε.
    pub fn nullable(&self) -> &Nullable {
        &self.nullable
    }

    /// The terminals in FIRST(`nonterminal`).
    pub fn of(&self, nonterminal: Symbol) -> impl Iterator<Item = Symbol> + Clone {
        bits::members(self.sets.row(nonterminal.index() - self.first_nonterminal))
    }

    /// Whether `terminal` is in FIRST(`symbols`).
    pub fn starts(&self, symbols: &[Symbol], terminal: Symbol) -> bool {
        self.nullable.leading(symbols).iter().any(|symbol| {
            match symbol.index().checked_sub(self.first_nonterminal) {
                Some(row) => bits::contains(self.sets.row(row), terminal),
                None => *symbol == terminal,
            }
        })
    }

    pub(crate) fn empty_set(&self) -> Vec<u64> {
        vec![0; self.sets.width()]
    }

    /// Adds FIRST(`symbols`) to `set`, and returns whether they derive ε.
    pub(crate) fn add_to(&self, set: &mut [u64], symbols: &[Symbol]) -> bool {
        symbols.iter().all(|&symbol| {
            match symbol.index().checked_sub(self.first_nonterminal) {
                Some(row) => bits::unite(set, self.sets.row(row)),
                None => bits::insert(set, symbol),
            }
            self.nullable.contains(symbol)
        })
    }
}
