//! ACTION and GOTO in the form that the parser reads fastest.
//!
//! An [`LrTable`] works a cell out each time that it is asked. The cache asks once, when the parser
//! first needs the cell, and keeps the answer in one flat array. So a short input costs little
//! under a huge table, and a long input costs one look-up for each move.
//!
//! ```text
//!   a row:   | a cell for each terminal | a cell for each nonterminal | the state's number |
//! ```
//!
//! The parser knows a state by the place where its row starts.

use crate::{Action, Grammar, LrTable, Production, Symbol};

/// An entry of ACTION, with any conflict settled.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    Shift(u32),
    Reduce(Production),
    Accept,
    Error,
}

/// The low two bits of a terminal's cell say what it holds. The others are a row or a production.
const UNKNOWN: u32 = 0;
const SHIFT: u32 = 1;
const REDUCE: u32 = 2;
const ACCEPT: u32 = 3;
const ERROR: u32 = 7;

#[inline(always)]
fn entry_of(cell: u32) -> Entry {
    match cell & 3 {
        SHIFT => Entry::Shift(cell >> 2),
        REDUCE => Entry::Reduce(Production(cell >> 2)),
        _ if cell == ACCEPT => Entry::Accept,
        _ => Entry::Error,
    }
}

#[derive(Debug)]
pub(super) struct TableCache<'a> {
    grammar: &'a Grammar,
    table: &'a LrTable,
    /// The rows. A nonterminal's cell leads to a further row, with two cells for each lookahead:
    /// GOTO, and the ACTION that comes next.
    cells: Vec<u32>,
    row_of_state: Vec<u32>,
    /// Each production's head, and the length of its body.
    productions: Vec<(Symbol, u32)>,
    is_silent: Vec<bool>,
    number_column: usize,
}

impl<'a> TableCache<'a> {
    pub fn new(
        grammar: &'a Grammar,
        table: &'a LrTable,
        silent: impl Fn(Production) -> bool,
    ) -> Self {
        let mut productions = Vec::new();
        let mut is_silent = Vec::new();
        for production in grammar.augmented_productions() {
            let length = grammar.body(production).len();
            productions.push((grammar.head(production), length as u32));
            is_silent
                .push(production != Production::AUGMENTED && length == 1 && silent(production));
        }
        TableCache {
            grammar,
            table,
            // No row starts at 0, so 0 can stand for a row that is unknown.
            cells: vec![UNKNOWN],
            row_of_state: vec![UNKNOWN; table.automaton().state_count()],
            productions,
            is_silent,
            number_column: grammar.symbol_count(),
        }
    }

    /// ACTION[`row`, `terminal`]
    #[inline(always)]
    pub fn action(&mut self, row: u32, terminal: Symbol) -> Entry {
        let mut cell = self.cells[row as usize + terminal.index()];
        if cell == UNKNOWN {
            cell = self.fill_action(row as usize, terminal);
        }
        entry_of(cell)
    }

    /// GOTO[`row`, `nonterminal`], after any silent reductions that `lookahead` calls for there.
    /// With it comes ACTION for that state and `lookahead`.
    #[inline(always)]
    pub fn goto(&mut self, row: u32, nonterminal: Symbol, lookahead: Symbol) -> (u32, Entry) {
        let by_lookahead = self.cells[row as usize + nonterminal.index()];
        if by_lookahead != UNKNOWN {
            let place = by_lookahead as usize + 2 * lookahead.index();
            if let [target, cell] = self.cells[place..place + 2]
                && target != UNKNOWN
            {
                return (target, entry_of(cell));
            }
        }
        let (target, cell) = self.fill_goto(row as usize, nonterminal, lookahead);
        (target, entry_of(cell))
    }

    #[inline(always)]
    pub fn head_and_length(&self, production: Production) -> (Symbol, usize) {
        let (head, length) = self.productions[production.number()];
        (head, length as usize)
    }

    /// The book's number for the state whose row this is.
    #[inline(always)]
    pub fn state_number(&self, row: u32) -> Option<u32> {
        self.cells.get(row as usize + self.number_column).copied()
    }

    /// The row of a state, which is made if the state has none yet.
    pub fn row_of(&mut self, state: usize) -> u32 {
        if self.row_of_state[state] == UNKNOWN {
            self.row_of_state[state] = self.allocate(self.number_column);
            self.cells.push(state as u32);
        }
        self.row_of_state[state]
    }

    fn allocate(&mut self, width: usize) -> u32 {
        let start = self.cells.len();
        self.cells.resize(start + width, UNKNOWN);
        start as u32
    }

    #[cold]
    fn fill_action(&mut self, row: usize, terminal: Symbol) -> u32 {
        let state = self.cells[row + self.number_column] as usize;
        let cell = match self.table.cell(self.grammar, state, terminal).choice() {
            Some(Action::Shift(target)) => self.row_of(target) << 2 | SHIFT,
            Some(Action::Reduce(production)) => production.0 << 2 | REDUCE,
            Some(Action::Accept) => ACCEPT,
            None => ERROR,
        };
        self.cells[row + terminal.index()] = cell;
        cell
    }

    #[cold]
    fn fill_goto(&mut self, row: usize, nonterminal: Symbol, lookahead: Symbol) -> (u32, u32) {
        let state = self.cells[row + self.number_column] as usize;
        let goto = |head| {
            self.table
                .automaton()
                .goto(state, head)
                .expect("a reduction uncovers a state that expects its head")
        };
        // A silent reduction pops one state, so it uncovers the same state again.
        let mut target = goto(nonterminal);
        while let Some(Action::Reduce(production)) =
            self.table.cell(self.grammar, target, lookahead).choice()
            && self.is_silent[production.number()]
        {
            target = goto(self.grammar.head(production));
        }

        if self.cells[row + nonterminal.index()] == UNKNOWN {
            self.cells[row + nonterminal.index()] =
                self.allocate(2 * self.grammar.lookaheads().len());
        }
        let by_lookahead = self.cells[row + nonterminal.index()] as usize;
        let target_row = self.row_of(target);
        let cell = self.fill_action(target_row as usize, lookahead);
        let place = by_lookahead + 2 * lookahead.index();
        (self.cells[place], self.cells[place + 1]) = (target_row, cell);
        (target_row, cell)
    }
}
