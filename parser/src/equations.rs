//! Equations between sets of terminals, and their smallest solution.
//!
//! FIRST, FOLLOW, LEADING, TRAILING and the LALR lookaheads are all defined by rules of two kinds:
//!
//! ```text
//!   "the terminal a is in the set X"
//!   "everything in the set Y is in the set X"
//! ```
//!
//! The book applies all the rules again and again, until no set changes. That can take one round
//! for each nonterminal, because a terminal may move only one step in a round:
//!
//! ```text
//!   E → T …      T → F …      F → id
//!
//!   FIRST(E) ◀── FIRST(T) ◀── FIRST(F) ◀── id
//!    round 3      round 2      round 1
//! ```
//!
//! The rules themselves are the same in every round. So here each is written down once. The rules
//! of the second kind are the arrows of a graph, like the one above. If the sets are filled in the
//! direction of the arrows, one pass is enough. Sets on a cycle of arrows include one another, so
//! they are equal, and are filled together. The result is exactly that of the book's loop.

use crate::bits::{self, BitRows};
use crate::{Grammar, Symbol, digraph};
use std::ops::Range;

/// The rules for some numbered sets, as far as they have been written down.
pub(crate) struct Equations {
    sets: TerminalSets,
    count: usize,
    /// Pairs of rows: the first includes the second.
    inclusions: Vec<(u32, u32)>,
}

impl Equations {
    /// Equations for sets with these numbers, of the terminals of `grammar`.
    pub fn new(numbers: Range<usize>, grammar: &Grammar) -> Equations {
        let rows = BitRows::all_in_use(numbers.len(), grammar.lookaheads().len());
        let sets = TerminalSets { rows, first_number: numbers.start };
        Equations { sets, count: numbers.len(), inclusions: Vec::new() }
    }

    /// Equations for one set for each nonterminal. A set's number is [`Symbol::index`].
    pub fn for_nonterminals(grammar: &Grammar) -> Equations {
        Equations::new(grammar.lookaheads().len()..grammar.symbol_count(), grammar)
    }

    /// "`terminal` is in `set`."
    #[inline]
    pub fn add(&mut self, set: usize, terminal: Symbol) {
        bits::insert(self.sets.rows.row_mut(set - self.sets.first_number), terminal);
    }

    /// "All of `terminals` are in `set`."
    #[inline]
    pub fn add_all(&mut self, set: usize, terminals: &[u64]) {
        bits::unite(self.sets.rows.row_mut(set - self.sets.first_number), terminals);
    }

    /// "`set` includes everything in `other`", whatever `other` turns out to hold.
    #[inline]
    pub fn include(&mut self, set: usize, other: usize) {
        let row = |number: usize| (number - self.sets.first_number) as u32;
        self.inclusions.push((row(set), row(other)));
    }

    /// The sets as they are when no rule adds anything more.
    pub fn solve(mut self) -> TerminalSets {
        digraph::close(&mut self.sets.rows, &digraph::edges(self.count, &self.inclusions));
        self.sets
    }
}

/// Numbered sets of terminals.
#[derive(Clone, Debug)]
pub(crate) struct TerminalSets {
    rows: BitRows,
    first_number: usize,
}

impl TerminalSets {
    /// A set, with one bit for each terminal.
    #[inline]
    pub fn get(&self, set: usize) -> &[u64] {
        self.rows.row(set - self.first_number)
    }

    pub fn members(&self, set: usize) -> impl Iterator<Item = Symbol> + Clone {
        bits::members(self.get(set))
    }

    #[inline]
    pub fn contains(&self, set: usize, terminal: Symbol) -> bool {
        bits::contains(self.get(set), terminal)
    }

    /// A set with room for every terminal, and none in it.
    pub fn empty_set(&self) -> Vec<u64> {
        vec![0; self.rows.width()]
    }
}
