//! A parser's configuration before each of its moves, in memory linear in their number.

use crate::{Grammar, Move, Symbol};

/// An entry of a parser's stack. Stacks share their lower entries.
#[derive(Clone, Copy, Debug)]
struct Entry {
    symbol: Symbol,
    state: Option<u32>,
    below: Option<u32>,
}

/// One line of a trace.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Configuration {
    /// How much of the input has been consumed.
    pub position: usize,
    /// The move that the parser makes from here.
    pub next: Move,
    top: u32,
}

/// The stack and the input at each move of a parser.
#[derive(Clone, Debug)]
pub struct Trace {
    direction: Direction,
    entries: Vec<Entry>,
    lines: Vec<Configuration>,
}

/// How a parser's stack starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// With the start symbol on the end marker.
    TopDown,
    /// With the end marker.
    BottomUp,
    /// With the end marker and state 0.
    BottomUpWithStates,
}

impl Trace {
    /// Replays `moves`.
    pub fn new(grammar: &Grammar, direction: Direction, moves: &[Move]) -> Trace {
        let state = (direction == Direction::BottomUpWithStates).then_some(0);
        let bottom = Entry { symbol: grammar.end(), state, below: None };
        let mut trace = Trace { direction, entries: vec![bottom], lines: Vec::new() };
        let mut top = 0;
        if direction == Direction::TopDown {
            top = trace.push(top, grammar.start(), None);
        }
        let mut position = 0;
        for &next in moves.iter().filter(|made| !matches!(made, Move::Complete(_))) {
            trace.lines.push(Configuration { position, next, top });
            match next {
                Move::Shift(terminal, state) => {
                    top = trace.push(top, terminal, state);
                    position += 1;
                }
                Move::Reduce(production, state) => {
                    for _ in grammar.body(production) {
                        top = trace.below(top);
                    }
                    top = trace.push(top, grammar.head(production), state);
                }
                Move::Expand(production) => {
                    top = trace.below(top);
                    for &symbol in grammar.body(production).iter().rev() {
                        top = trace.push(top, symbol, None);
                    }
                }
                Move::Match(_) => {
                    top = trace.below(top);
                    position += 1;
                }
                Move::Skip(_) => position += 1,
                Move::Pop(_) => top = trace.below(top),
                Move::Restart => top = trace.push(top, grammar.start(), None),
                Move::Assume(symbol, state) => top = trace.push(top, symbol, Some(state)),
                Move::Retreat(line) => {
                    Configuration { position, top, .. } = trace.lines[line as usize];
                }
                Move::Complete(_) | Move::Accept | Move::Error => {}
            }
        }
        trace
    }

    /// Whether the parser works top down or bottom up.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    fn below(&self, entry: u32) -> u32 {
        self.entries[entry as usize].below.unwrap_or(0)
    }

    fn push(&mut self, below: u32, symbol: Symbol, state: Option<u32>) -> u32 {
        self.entries.push(Entry { symbol, state, below: Some(below) });
        self.entries.len() as u32 - 1
    }

    /// The configurations in order.
    pub fn lines(&self) -> &[Configuration] {
        &self.lines
    }

    /// The stack of a configuration from the top down to the end marker, each symbol with its state
    /// if it has one.
    pub fn stack(&self, line: &Configuration) -> impl Iterator<Item = (Symbol, Option<u32>)> {
        let entries =
            std::iter::successors(Some(line.top), |&entry| self.entries[entry as usize].below);
        entries
            .map(|entry| (self.entries[entry as usize].symbol, self.entries[entry as usize].state))
    }
}
