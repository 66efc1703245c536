//! The LR parsing program (Dragon book, algorithm 4.44).
//!
//! The parser copies a cell out of the table when it first needs it, so a short input costs little
//! under a huge table and a long one runs on a dense array.

use crate::driver::{Stack, until_consumed};
use crate::{Action, Grammar, Listener, LrTable, Move, Parser, Production, Symbol, Trial};

/// An LR parser. Conflicts are settled by [`Cell::choice`](crate::Cell::choice).
#[derive(Debug)]
pub struct LrParser<'a> {
    rows: Rows<'a>,
    /// The offsets of the states' rows.
    stack: Vec<u32>,
}

/// A cell's low two bits say what it holds, and the others a row or a production.
const UNKNOWN: u32 = 0;
const SHIFT: u32 = 1;
const REDUCE: u32 = 2;
const ACCEPT: u32 = 3;
const ERROR: u32 = 7;

#[derive(Debug)]
struct Rows<'a> {
    grammar: &'a Grammar,
    table: &'a LrTable,
    /// A state's row has a cell for each symbol, and then the state's number. The cell of a
    /// nonterminal is the offset of a further row, which gives for each lookahead the state reached
    /// after any silent reductions.
    cells: Vec<u32>,
    row_of_state: Vec<u32>,
    /// Each production's length and head.
    shapes: Vec<(u32, u32)>,
    silent: Vec<bool>,
    state_column: usize,
}

impl<'a> LrParser<'a> {
    /// A parser at the start of its input.
    pub fn new(grammar: &'a Grammar, table: &'a LrTable) -> Self {
        Self::with_silent(grammar, table, |_| false)
    }

    /// A parser that passes over reductions by `silent` productions of one symbol, such as `E → T`,
    /// at no cost. They must not form a cycle.
    pub fn with_silent(
        grammar: &'a Grammar,
        table: &'a LrTable,
        silent: impl Fn(Production) -> bool,
    ) -> Self {
        let productions = grammar.augmented_productions();
        let mut rows = Rows {
            grammar,
            table,
            cells: vec![UNKNOWN],
            row_of_state: vec![UNKNOWN; table.automaton().state_count()],
            shapes: productions
                .clone()
                .map(|p| (grammar.body(p).len() as u32, grammar.head(p).0))
                .collect(),
            silent: productions
                .map(|p| p != Production::AUGMENTED && grammar.body(p).len() == 1 && silent(p))
                .collect(),
            state_column: grammar.symbol_count(),
        };
        LrParser { stack: vec![rows.row(0)], rows }
    }

    /// Makes one move with `terminal` next in the input.
    pub(crate) fn step(&mut self, terminal: Symbol) -> Move {
        self.rows.step(&mut self.stack, terminal)
    }

    pub(crate) fn height(&self) -> usize {
        self.stack.len()
    }
}

impl Rows<'_> {
    #[inline(always)]
    fn step(&mut self, stack: &mut impl Stack, terminal: Symbol) -> Move {
        let row = stack.top() as usize;
        let mut cell = self.cells[row + terminal.index()];
        if cell == UNKNOWN {
            cell = self.fill_action(row, terminal);
        }
        match cell & 3 {
            SHIFT => {
                stack.push(cell >> 2);
                Move::Shift(terminal, self.state(cell >> 2))
            }
            REDUCE => {
                let (length, head) = self.shapes[(cell >> 2) as usize];
                stack.pop(length as usize);
                let row = stack.top() as usize;
                let by_lookahead = self.cells[row + head as usize];
                let mut target = if by_lookahead == UNKNOWN {
                    UNKNOWN
                } else {
                    self.cells[by_lookahead as usize + terminal.index()]
                };
                if target == UNKNOWN {
                    target = self.fill_goto(row, Symbol(head), terminal);
                }
                stack.push(target);
                Move::Reduce(Production(cell >> 2), self.state(target))
            }
            _ if cell == ACCEPT => Move::Accept,
            _ => Move::Error,
        }
    }

    #[inline(always)]
    fn state(&self, row: u32) -> Option<u32> {
        self.cells.get(row as usize + self.state_column).copied()
    }

    fn allocate(&mut self, width: usize) -> u32 {
        self.cells.resize(self.cells.len() + width, UNKNOWN);
        (self.cells.len() - width) as u32
    }

    fn row(&mut self, state: usize) -> u32 {
        if self.row_of_state[state] == UNKNOWN {
            self.row_of_state[state] = self.allocate(self.state_column);
            self.cells.push(state as u32);
        }
        self.row_of_state[state]
    }

    #[cold]
    fn fill_action(&mut self, row: usize, terminal: Symbol) -> u32 {
        let state = self.cells[row + self.state_column] as usize;
        self.cells[row + terminal.index()] =
            match self.table.cell(self.grammar, state, terminal).choice() {
                Some(Action::Shift(target)) => self.row(target) << 2 | SHIFT,
                Some(Action::Reduce(production)) => production.0 << 2 | REDUCE,
                Some(Action::Accept) => ACCEPT,
                None => ERROR,
            };
        self.cells[row + terminal.index()]
    }

    #[cold]
    fn fill_goto(&mut self, row: usize, head: Symbol, terminal: Symbol) -> u32 {
        let state = self.cells[row + self.state_column] as usize;
        let goto = |head| {
            self.table
                .automaton()
                .goto(state, head)
                .expect("a reduction uncovers a state that expects its head")
        };
        let mut target = goto(head);
        while let Some(Action::Reduce(production)) =
            self.table.cell(self.grammar, target, terminal).choice()
            && self.silent[production.number()]
        {
            target = goto(self.grammar.head(production));
        }
        if self.cells[row + head.index()] == UNKNOWN {
            self.cells[row + head.index()] = self.allocate(self.grammar.lookaheads().len());
        }
        let (cell, target) =
            (self.cells[row + head.index()] as usize + terminal.index(), self.row(target));
        self.cells[cell] = target;
        target
    }
}

impl Parser for LrParser<'_> {
    #[inline(always)]
    fn feed(&mut self, terminal: Symbol, listener: &mut impl Listener) -> bool {
        // Spelt out, as the compiler does not inline these as closures, and a program spends a
        // fifth of its time here.
        loop {
            match self.rows.step(&mut self.stack, terminal) {
                made @ Move::Reduce(..) => listener.hear(made),
                made => {
                    listener.hear(made);
                    return made != Move::Error;
                }
            }
        }
    }

    fn begin(&self, trial: &mut Trial) {
        trial.restart(self.stack.len());
    }

    fn try_feed(&mut self, trial: &mut Trial, terminal: Symbol) -> bool {
        let mut stack = trial.over(&self.stack);
        until_consumed(|| self.rows.step(&mut stack, terminal), |_| {})
    }
}
