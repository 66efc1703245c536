//! The table-driven predictive parser (Dragon book, algorithm 4.34).

use crate::driver::{Stack, until_consumed};
use crate::{Grammar, Listener, LlTable, Move, Parser, Production, Symbol, Trial};
use complab_source::Lists;

/// A predictive parser. Conflicts are settled by [`LlTable::choice`].
#[derive(Debug)]
pub struct LlParser<'a> {
    rules: Rules<'a>,
    stack: Vec<u32>,
}

#[derive(Debug)]
struct Rules<'a> {
    grammar: &'a Grammar,
    table: &'a LlTable,
    /// What each production pushes, last symbol first. Numbers past the symbols stand for actions.
    pushes: Lists<u32>,
    /// For each nonterminal, the choice under each terminal, copied out of the table when it is
    /// first on top.
    choices: Vec<Vec<Option<Production>>>,
}

impl<'a> LlParser<'a> {
    /// A parser at the start of its input.
    pub fn new(grammar: &'a Grammar, table: &'a LlTable) -> Self {
        let mut pushes = Lists::default();
        for production in grammar.augmented_productions() {
            pushes.push(grammar.body(production).iter().rev().map(|symbol| symbol.0));
        }
        Self::with_pushes(grammar, table, pushes)
    }

    pub(super) fn with_pushes(
        grammar: &'a Grammar,
        table: &'a LlTable,
        pushes: Lists<u32>,
    ) -> Self {
        let choices = vec![Vec::new(); grammar.symbol_count()];
        LlParser {
            rules: Rules { grammar, table, pushes, choices },
            stack: vec![grammar.end().0, grammar.start().0],
        }
    }

    /// Makes one move with `terminal` next in the input.
    pub(crate) fn step(&mut self, terminal: Symbol) -> Move {
        self.rules.step(&mut self.stack, terminal)
    }

    /// The stack, of a parser that has no actions.
    pub(crate) fn stack(&mut self) -> &mut Vec<u32> {
        &mut self.stack
    }
}

impl Rules<'_> {
    #[inline(always)]
    fn step(&mut self, stack: &mut impl Stack, terminal: Symbol) -> Move {
        let top = Symbol(stack.top());
        let Some(choices) = self.choices.get_mut(top.index()) else {
            stack.pop(1);
            return Move::Complete(Production(top.0 - self.choices.len() as u32));
        };
        if self.grammar.is_terminal(top) {
            if top != terminal {
                return Move::Error;
            }
            if top == self.grammar.end() {
                return Move::Accept;
            }
            stack.pop(1);
            return Move::Match(top);
        }
        if choices.is_empty() {
            choices.extend(
                self.grammar
                    .lookaheads()
                    .map(|column| self.table.choice(self.grammar, top, column)),
            );
        }
        let Some(&Some(production)) = choices.get(terminal.index()) else { return Move::Error };
        stack.pop(1);
        self.pushes[production.number()].iter().for_each(|&entry| stack.push(entry));
        Move::Expand(production)
    }
}

impl Parser for LlParser<'_> {
    #[inline]
    fn feed(&mut self, terminal: Symbol, listener: &mut impl Listener) -> bool {
        until_consumed(|| self.rules.step(&mut self.stack, terminal), |made| listener.hear(made))
    }

    fn begin(&self, trial: &mut Trial) {
        trial.restart(self.stack.len());
    }

    fn try_feed(&mut self, trial: &mut Trial, terminal: Symbol) -> bool {
        let mut stack = trial.over(&self.stack);
        until_consumed(|| self.rules.step(&mut stack, terminal), |_| {})
    }
}
