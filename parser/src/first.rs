//! FIRST sets (Dragon book, section 4.4.2).
//!
//! FIRST(X) is the set of terminals that can begin a string derived from X. The book's rules are:
//!
//! 1. If X is a terminal, FIRST(X) = {X}.
//! 2. For X → Y1 Y2 … Yk, FIRST(X) has the terminals of FIRST(Y1). If Y1 derives ε it also has
//!    those of FIRST(Y2), and so on. If all of Y1 … Yk derive ε, it has ε.
//! 3. For X → ε, FIRST(X) has ε.
//!
//! The book applies them until nothing can be added. This code departs from that in two ways:
//!
//! - Whether ε is in FIRST(X) does not depend on any terminal. So that is settled first, by
//!   [`Nullable`], and the sets here hold terminals alone.
//! - Rule 2 is written down once for each production, and [`Equations`] finds what repeating it
//!   would find. `equations.rs` explains how. `why.rs` gives the book's rounds for `--steps`.

use crate::equations::{Equations, TerminalSets};
use crate::{Grammar, Nullable, Symbol, bits};

/// The FIRST set of every symbol. ε is kept apart, in [`nullable`](Self::nullable).
#[derive(Clone, Debug)]
pub struct First {
    nullable: Nullable,
    /// The sets of the nonterminals.
    sets: TerminalSets,
    /// The last terminal. Greater symbols are nonterminals.
    end_marker: Symbol,
}

impl First {
    /// Computes FIRST of every nonterminal of `grammar`.
    pub fn new(grammar: &Grammar) -> First {
        // Rule 3, and the last part of rule 2: the symbols whose FIRST has ε.
        let nullable = Nullable::new(grammar);

        let mut first = Equations::for_nonterminals(grammar);
        for production in grammar.augmented_productions() {
            // Rule 2, for X → Y1 Y2 … Yk.
            let x = grammar.head(production);
            for &y in grammar.body(production) {
                if grammar.is_terminal(y) {
                    // Rule 1: FIRST(Y) is Y itself.
                    first.add(x.index(), y);
                } else {
                    first.include(x.index(), y.index());
                }
                // The next symbol can come first only if this one can vanish.
                if !nullable.contains(y) {
                    break;
                }
            }
        }
        // "Until no more terminals can be added to any FIRST set."
        let sets = first.solve();

        First { nullable, sets, end_marker: grammar.end() }
    }

    /// Adds FIRST of the string X1 X2 … Xn to `set`. Returns whether that FIRST has ε.
    pub(crate) fn add_to(&self, set: &mut [u64], string: &[Symbol]) -> bool {
        for &x in string {
            if self.is_terminal(x) {
                bits::insert(set, x);
            } else {
                bits::unite(set, self.sets.get(x.index()));
            }
            if !self.nullable.contains(x) {
                return false;
            }
        }
        true
    }

    /// The symbols whose FIRST holds ε.
    pub fn nullable(&self) -> &Nullable {
        &self.nullable
    }

    /// The terminals in FIRST(`nonterminal`).
    pub fn of(&self, nonterminal: Symbol) -> impl Iterator<Item = Symbol> + Clone {
        self.sets.members(nonterminal.index())
    }

    /// Whether `terminal` is in FIRST(`symbols`).
    pub fn starts(&self, symbols: &[Symbol], terminal: Symbol) -> bool {
        for &x in self.nullable.leading(symbols) {
            if x == terminal || !self.is_terminal(x) && self.sets.contains(x.index(), terminal) {
                return true;
            }
        }
        false
    }

    pub(crate) fn empty_set(&self) -> Vec<u64> {
        self.sets.empty_set()
    }

    fn is_terminal(&self, symbol: Symbol) -> bool {
        symbol <= self.end_marker
    }
}
