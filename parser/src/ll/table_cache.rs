//! The table M and the productions, in the form that the predictive parser reads fastest.

use crate::{Grammar, LlTable, Production, Symbol};
use complab_source::Lists;

/// What a number on the parser's stack stands for.
pub(super) enum Entry {
    Terminal(Symbol),
    EndMarker(Symbol),
    Nonterminal(Symbol),
    /// The action of a production of the grammar as it was written.
    Action(Production),
}

/// The number for an action. Actions come after the symbols.
pub(crate) fn action_entry(grammar: &Grammar, production: Production) -> u32 {
    grammar.symbol_count() as u32 + production.0
}

#[derive(Debug)]
pub(super) struct TableCache<'a> {
    grammar: &'a Grammar,
    table: &'a LlTable,
    reversed_bodies: Lists<u32>,
    /// The rows of M, with conflicts settled. A row is copied when the parser first needs it.
    rows: Vec<Vec<Option<Production>>>,
}

impl<'a> TableCache<'a> {
    pub fn new(grammar: &'a Grammar, table: &'a LlTable, reversed_bodies: Lists<u32>) -> Self {
        TableCache {
            grammar,
            table,
            reversed_bodies,
            rows: vec![Vec::new(); grammar.symbol_count()],
        }
    }

    #[inline(always)]
    pub fn entry(&self, number: u32) -> Entry {
        let symbol = Symbol(number);
        if symbol.index() >= self.rows.len() {
            Entry::Action(Production(number - self.rows.len() as u32))
        } else if !self.grammar.is_terminal(symbol) {
            Entry::Nonterminal(symbol)
        } else if symbol == self.grammar.end() {
            Entry::EndMarker(symbol)
        } else {
            Entry::Terminal(symbol)
        }
    }

    /// M[`nonterminal`, `terminal`]
    #[inline(always)]
    pub fn production(&mut self, nonterminal: Symbol, terminal: Symbol) -> Option<Production> {
        let row = &mut self.rows[nonterminal.index()];
        if row.is_empty() {
            for column in self.grammar.lookaheads() {
                row.push(self.table.choice(self.grammar, nonterminal, column));
            }
        }
        *row.get(terminal.index())?
    }

    /// What a production pushes, last symbol first.
    #[inline(always)]
    pub fn reversed_body(&self, production: Production) -> &[u32] {
        &self.reversed_bodies[production.number()]
    }
}
