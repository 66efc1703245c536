//! Error recovery in LR parsing, in panic mode (Dragon book, section 4.8.3).
//!
//! The parser gives up the phrase that has the error, and goes on as if it had found it:
//!
//! 1. Scan down the stack to a state s that has a GOTO on some nonterminal A.
//! 2. Skip the input up to a symbol a that can follow A there.
//! 3. Push GOTO(s, A), and go on.
//!
//! The book leaves the choice of A open. Here it is the one that lets the parser skip least, and of
//! those the first in the grammar. If the rest of the input has no such a, step 1 goes further down.

use super::{Action, LrParser, LrTable};
use crate::driver::check_steps;
use crate::{Grammar, Move, Symbol};
use complab_source::Limit;

pub(crate) struct PanicMode<'a> {
    grammar: &'a Grammar,
    table: &'a LrTable,
    /// For each terminal, its places in the input. The end marker stands after the last.
    places: Vec<Vec<usize>>,
    steps: usize,
    max_steps: usize,
}

impl<'a> PanicMode<'a> {
    pub fn new(
        grammar: &'a Grammar,
        table: &'a LrTable,
        input: &[Symbol],
        max_steps: usize,
    ) -> Self {
        let mut places = vec![Vec::new(); grammar.lookaheads().len()];
        for (place, terminal) in input.iter().chain([&grammar.end()]).enumerate() {
            places[terminal.index()].push(place);
        }
        PanicMode { grammar, table, places, steps: 0, max_steps }
    }

    /// Recovers from an error at `position`, and returns the position to go on from. With `None` the
    /// parser can only stop.
    pub fn recover(
        &mut self,
        parser: &mut LrParser,
        input: &[Symbol],
        position: usize,
        moves: &mut Vec<Move>,
    ) -> Result<Option<usize>, Limit> {
        for height in (1..=parser.height()).rev() {
            let Some((place, nonterminal, target)) = self.way_on(parser, height, position)? else {
                continue;
            };
            while parser.height() > height {
                moves.push(Move::Pop(self.symbol_of(parser.pop())));
            }
            moves.extend(input[position..place].iter().map(|&terminal| Move::Skip(terminal)));
            moves.push(Move::Assume(nonterminal, target as u32));
            parser.push(target);
            return Ok(Some(place));
        }
        Ok(None)
    }

    /// The place of a, the nonterminal A and GOTO(s, A), for the state s at this height.
    fn way_on(
        &mut self,
        parser: &LrParser,
        height: usize,
        position: usize,
    ) -> Result<Option<(usize, Symbol, usize)>, Limit> {
        let (grammar, table) = (self.grammar, self.table);
        let mut ways = Vec::new();
        for (symbol, target) in table.automaton().transitions(parser.state_at(height - 1)) {
            if grammar.is_terminal(symbol) {
                continue;
            }
            for (a, _) in table.row(grammar, target) {
                let places = &self.places[a.index()];
                if let Some(&place) = places.get(places.partition_point(|&at| at < position)) {
                    ways.push((place, symbol, target, a));
                }
            }
        }
        self.steps += 1 + ways.len();
        ways.sort_unstable();
        for (place, nonterminal, target, a) in ways {
            if self.gets_past(parser, height, target, a)? {
                return Ok(Some((place, nonterminal, target)));
            }
        }
        Ok(None)
    }

    /// Whether the parser would shift or accept `a`, with `top` above the lowest `height` states. An
    /// entry in the table does not show that, since a reduction can lead to the next error.
    fn gets_past(
        &mut self,
        parser: &LrParser,
        mut height: usize,
        top: usize,
        a: Symbol,
    ) -> Result<bool, Limit> {
        let (grammar, table) = (self.grammar, self.table);
        let mut above = vec![top];
        // A settled conflict can make a parser reduce for ever.
        for _ in 0..(height + 1) * table.automaton().state_count() {
            self.steps += 1;
            check_steps("recovering from errors", self.steps, self.max_steps)?;
            let production = match table.cell(grammar, above[above.len() - 1], a).choice() {
                Some(Action::Reduce(production)) => production,
                other => return Ok(other.is_some()),
            };
            for _ in grammar.body(production) {
                if above.pop().is_none() {
                    height -= 1;
                }
            }
            let uncovered = above.last().copied().unwrap_or_else(|| parser.state_at(height - 1));
            let target = table.automaton().goto(uncovered, grammar.head(production));
            above.push(target.expect("the state under a handle has a GOTO on its head"));
        }
        Ok(false)
    }

    /// The symbol that a state stands for on the stack. It is before the dot of each kernel item.
    fn symbol_of(&self, state: usize) -> Symbol {
        let item = self.table.automaton().kernel(state).next().expect("a kernel has an item");
        self.grammar.body(item.production)[item.dot - 1]
    }
}
