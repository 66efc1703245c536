//! The table-driven predictive parser (Dragon book, algorithm 4.34).
//!
//! The book's program pulls its input from the scanner. This one is pushed one terminal at a time,
//! so that its caller can build a tree, record a trace, or repair an error between two moves.

use super::table_cache::{Entry, TableCache};
use crate::driver::{Stack, until_consumed};
use crate::{Grammar, Listener, LlTable, Move, Parser, Symbol, Trial};
use complab_source::Lists;

/// One turn of the loop in figure 4.20, with `a` as the next input symbol.
#[inline(always)]
fn step(m: &mut TableCache, stack: &mut impl Stack, a: Symbol) -> Move {
    match m.entry(stack.top()) {
        Entry::EndMarker(x) if x == a => Move::Accept,
        // If X is a, pop the stack and advance the input.
        Entry::Terminal(x) if x == a => {
            stack.pop(1);
            Move::Match(x)
        }
        Entry::EndMarker(_) | Entry::Terminal(_) => Move::Error,
        Entry::Nonterminal(x) => {
            let Some(production) = m.production(x, a) else { return Move::Error };
            // M[X, a] is X → Y1 Y2 … Yk. Pop X, and push Yk … Y1, so that Y1 is on top.
            stack.pop(1);
            for &y in m.reversed_body(production) {
                stack.push(y);
            }
            Move::Expand(production)
        }
        // A translation scheme keeps its actions on the stack too (section 5.5.3).
        Entry::Action(production) => {
            stack.pop(1);
            Move::Complete(production)
        }
    }
}

/// A predictive parser. Conflicts are settled by [`LlTable::choice`].
#[derive(Debug)]
pub struct LlParser<'a> {
    table: TableCache<'a>,
    stack: Vec<u32>,
}

impl<'a> LlParser<'a> {
    /// A parser at the start of its input, with the start symbol above `$` on its stack.
    pub fn new(grammar: &'a Grammar, table: &'a LlTable) -> Self {
        let mut reversed_bodies = Lists::default();
        for production in grammar.augmented_productions() {
            reversed_bodies.push(grammar.body(production).iter().rev().map(|symbol| symbol.0));
        }
        Self::with_bodies(grammar, table, reversed_bodies)
    }

    /// A parser whose productions push these entries, which may be actions.
    pub(crate) fn with_bodies(
        grammar: &'a Grammar,
        table: &'a LlTable,
        reversed_bodies: Lists<u32>,
    ) -> Self {
        LlParser {
            table: TableCache::new(grammar, table, reversed_bodies),
            stack: vec![grammar.end().0, grammar.start().0],
        }
    }

    /// Makes one move with `terminal` next in the input.
    #[inline(always)]
    pub(crate) fn step(&mut self, terminal: Symbol) -> Move {
        step(&mut self.table, &mut self.stack, terminal)
    }

    /// The stack, of a parser that has no actions.
    pub(crate) fn stack(&mut self) -> &mut Vec<u32> {
        &mut self.stack
    }
}

impl Parser for LlParser<'_> {
    #[inline]
    fn feed(&mut self, terminal: Symbol, listener: &mut impl Listener) -> bool {
        until_consumed(|| self.step(terminal), |next_move| listener.hear(next_move))
    }

    fn begin(&self, trial: &mut Trial) {
        trial.restart(self.stack.len());
    }

    fn try_feed(&mut self, trial: &mut Trial, terminal: Symbol) -> bool {
        let mut stack = trial.over(&self.stack);
        until_consumed(|| step(&mut self.table, &mut stack, terminal), |_| {})
    }
}
