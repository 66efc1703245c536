//! FOLLOW sets (Dragon book, section 4.4.2), solved as [`First`] is.

use crate::bits::{self, BitRows};
use crate::{First, Grammar, Production, Symbol, digraph};

/// The FOLLOW set of every nonterminal.
#[derive(Clone, Debug)]
pub struct Follow {
    sets: BitRows,
    first_nonterminal: usize,
}

impl Follow {
    /// Computes the sets, from every production, reachable or not.
    pub fn new(grammar: &Grammar, first: &First) -> Follow {
        let first_nonterminal = grammar.lookaheads().len();
        let rows = grammar.symbol_count() - first_nonterminal;
        let row = |symbol: Symbol| symbol.index() - first_nonterminal;
        let mut sets = BitRows::new(rows, first_nonterminal);
        let mut includes = Vec::new();

        // Rule 1: `$` follows the start symbol.
        bits::insert(sets.row_mut(row(grammar.head(Production::AUGMENTED))), grammar.end());
        let mut first_of_rest = first.empty_set();
        for production in grammar.augmented_productions() {
            first_of_rest.fill(0);
            let mut rest_is_nullable = true;
            for &symbol in grammar.body(production).iter().rev() {
                if !grammar.is_terminal(symbol) {
                    // Rule 2: in A → α B β, FIRST(β) follows B.
                    bits::unite(sets.row_mut(row(symbol)), &first_of_rest);
                    // Rule 3: if β derives ε, what follows A follows B.
                    if rest_is_nullable {
                        includes.push((row(symbol) as u32, row(grammar.head(production)) as u32));
                    }
                }
                if !first.nullable().contains(symbol) {
                    first_of_rest.fill(0);
                    rest_is_nullable = false;
                }
                first.add_to(&mut first_of_rest, &[symbol]);
            }
        }
        digraph::close(&mut sets, &digraph::edges(rows, &includes));
        Follow { sets, first_nonterminal }
    }

    /// The terminals in FOLLOW(`nonterminal`), with `$` last.
    pub fn of(&self, nonterminal: Symbol) -> impl Iterator<Item = Symbol> + Clone {
        bits::members(self.set(nonterminal))
    }

    /// Whether `terminal` is in FOLLOW(`nonterminal`).
    pub fn contains(&self, nonterminal: Symbol, terminal: Symbol) -> bool {
        bits::contains(self.set(nonterminal), terminal)
    }

    pub(crate) fn set(&self, nonterminal: Symbol) -> &[u64] {
        self.sets.row(nonterminal.index() - self.first_nonterminal)
    }
}
