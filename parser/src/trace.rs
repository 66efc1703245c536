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
        let mut trace = Trace {
            entries: vec![Entry { symbol: grammar.end(), state, below: None }],
            lines: Vec::new(),
        };
        let mut top =
            if direction == Direction::TopDown { trace.push(0, grammar.start(), None) } else { 0 };
        let mut position = 0;
        for &next in moves.iter().filter(|made| !matches!(made, Move::Complete(_))) {
            trace.lines.push(Configuration { position, next, top });
            position +=
                usize::from(matches!(next, Move::Shift(..) | Move::Match(_) | Move::Skip(_)));
            let pop = |trace: &Trace, top: u32| trace.entries[top as usize].below.unwrap_or(0);
            top = match next {
                Move::Shift(terminal, state) => trace.push(top, terminal, state),
                Move::Reduce(production, state) => {
                    let below =
                        grammar.body(production).iter().fold(top, |top, _| pop(&trace, top));
                    trace.push(below, grammar.head(production), state)
                }
                Move::Expand(production) => grammar
                    .body(production)
                    .iter()
                    .rev()
                    .fold(pop(&trace, top), |top, &symbol| trace.push(top, symbol, None)),
                Move::Match(_) | Move::Pop(_) => pop(&trace, top),
                Move::Restart => trace.push(top, grammar.start(), None),
                Move::Retreat(line) => {
                    position = trace.lines[line as usize].position;
                    trace.lines[line as usize].top
                }
                _ => top,
            };
        }
        trace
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
