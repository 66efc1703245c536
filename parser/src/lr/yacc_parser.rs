//! The LR parser as yacc drives it: with default reductions, and with recovery by `error` rules
//! (Dragon book, section 4.9.4).
//!
//! At a syntax error, the parser
//!
//! 1. reports it, unless fewer than three tokens were shifted since the last one;
//! 2. discards the lookahead, if no token at all was shifted since the last one;
//! 3. pops its stack until a state can shift `error`, shifts that, and goes on.

use super::defaults::ShortRow;
use super::parser::{act, step};
use super::table_cache::{Entry, TableCache};
use crate::driver::Stack;
use crate::{Grammar, LrTable, Move, Production, Symbol, Trial};

/// So many tokens must be shifted after an error before the next one is reported.
const QUIET_SHIFTS: u8 = 3;
/// The most moves that are tried to find what was expected.
const MOST_TRIAL_MOVES: usize = 1_000_000;

/// The next token of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookahead {
    /// It has not been read yet.
    Unread,
    /// It is not in the grammar.
    Unknown,
    /// It is this terminal, or the end marker.
    Terminal(Symbol),
}

/// One move of a [`YaccParser`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum YaccMove {
    /// It needs the next token.
    Read,
    /// The lookahead has gone on the stack.
    Shift(Symbol),
    /// The body of this production has given way to its head.
    Reduce(Production),
    /// There is a syntax error to report.
    Report,
    /// The lookahead is dropped.
    Discard,
    /// The top of the stack is dropped.
    Pop,
    /// `error` has gone on the stack.
    ShiftError,
    /// The input is a sentence, or was made one by recovery.
    Accept,
    /// Recovery has failed.
    Abort,
}

/// A parser that makes one move at a time, and asks for a token only when it needs one.
pub struct YaccParser<'a> {
    grammar: &'a Grammar,
    lr_table: &'a LrTable,
    table: TableCache<'a>,
    /// By state. Each is made when the parser first comes to its state.
    short_rows: Vec<Option<ShortRow>>,
    error: Option<Symbol>,
    stack: Vec<u32>,
    /// The shifts that must still come before an error is reported.
    quiet_shifts: u8,
    is_popping: bool,
    /// The stack as the last shift left it: this much of the present one, and then `reduced`.
    unchanged: usize,
    /// What reductions have taken from it since, from the top down.
    reduced: Vec<u32>,
}

impl<'a> YaccParser<'a> {
    /// A parser at the start of its input.
    pub fn new(grammar: &'a Grammar, lr_table: &'a LrTable) -> Self {
        let mut parser = YaccParser {
            grammar,
            lr_table,
            table: TableCache::new(grammar, lr_table, |_| false),
            short_rows: vec![None; lr_table.automaton().state_count()],
            error: grammar.symbol("error").filter(|&symbol| grammar.is_terminal(symbol)),
            stack: Vec::new(),
            quiet_shifts: 0,
            is_popping: false,
            unchanged: 0,
            reduced: Vec::new(),
        };
        parser.restart();
        parser
    }

    /// Goes back to the start, for another input.
    pub fn restart(&mut self) {
        self.stack = vec![self.table.row_of(0)];
        (self.quiet_shifts, self.is_popping) = (0, false);
        self.remember_stack();
    }

    /// Makes the next move.
    pub fn next_move(&mut self, lookahead: Lookahead) -> YaccMove {
        if self.is_popping {
            return self.pop_or_shift_error();
        }
        let Some(entry) = self.entry(lookahead) else { return YaccMove::Read };
        if let Entry::Reduce(production) = entry {
            self.remember_top(self.grammar.body(production).len());
        }
        let terminal = if let Lookahead::Terminal(terminal) = lookahead {
            terminal
        } else {
            self.grammar.end()
        };
        match act(&mut self.table, &mut self.stack, entry, terminal) {
            Move::Shift(..) => {
                self.quiet_shifts = self.quiet_shifts.saturating_sub(1);
                self.remember_stack();
                YaccMove::Shift(terminal)
            }
            Move::Reduce(production, _) => YaccMove::Reduce(production),
            Move::Accept => YaccMove::Accept,
            _ => self.syntax_error(lookahead),
        }
    }

    /// The entry of ACTION, with the default in place of an error. `None` if that takes a token
    /// which has not been read.
    fn entry(&mut self, lookahead: Lookahead) -> Option<Entry> {
        let (end, top) = (self.grammar.end(), self.stack.top());
        let row = self.short_row();
        let default = row.default.map_or(Entry::Error, Entry::Reduce);
        Some(match lookahead {
            _ if !row.needs_lookahead() => default,
            Lookahead::Unread => return None,
            Lookahead::Unknown => default,
            Lookahead::Terminal(a) if a == end && row.accepts => Entry::Accept,
            Lookahead::Terminal(a) if row.forbidden.contains(&a) => Entry::Error,
            Lookahead::Terminal(a) => match self.table.action(top, a) {
                Entry::Error => default,
                entry => entry,
            },
        })
    }

    fn short_row(&mut self) -> &ShortRow {
        let state = self.state();
        self.short_rows[state]
            .get_or_insert_with(|| ShortRow::new(self.grammar, self.lr_table, state, self.error))
    }

    fn syntax_error(&mut self, lookahead: Lookahead) -> YaccMove {
        let quiet_shifts = self.quiet_shifts;
        self.start_recovery();
        match (quiet_shifts, lookahead) {
            (0, _) => YaccMove::Report,
            (QUIET_SHIFTS, Lookahead::Terminal(a)) if a == self.grammar.end() => YaccMove::Abort,
            (QUIET_SHIFTS, Lookahead::Terminal(_) | Lookahead::Unknown) => YaccMove::Discard,
            _ => self.pop_or_shift_error(),
        }
    }

    fn pop_or_shift_error(&mut self) -> YaccMove {
        if let Some(error) = self.error
            && let Entry::Shift(state) = self.table.action(self.stack.top(), error)
        {
            self.stack.push(state);
            self.is_popping = false;
            self.remember_stack();
            YaccMove::ShiftError
        } else if self.stack.len() > 1 {
            self.stack.pop();
            self.remember_stack();
            YaccMove::Pop
        } else {
            YaccMove::Abort
        }
    }

    /// Goes on as after a syntax error that has been reported.
    pub fn start_recovery(&mut self) {
        (self.quiet_shifts, self.is_popping) = (QUIET_SHIFTS, true);
    }

    /// `YYERROR`: the action of the last reduction has found an error, so its head is dropped.
    pub fn fail_reduction(&mut self) {
        self.stack.truncate((self.stack.len() - 1).max(1));
        self.remember_stack();
        self.start_recovery();
    }

    /// `yyerrok`: the next error is reported, however soon it comes.
    pub fn end_recovery(&mut self) {
        self.quiet_shifts = 0;
    }

    /// `YYRECOVERING()`
    pub fn is_recovering(&self) -> bool {
        self.quiet_shifts > 0
    }

    /// The state on top of the stack.
    pub fn state(&self) -> usize {
        self.table.state_number(self.stack.top()).unwrap_or(0) as usize
    }

    fn remember_stack(&mut self) {
        self.unchanged = self.stack.len();
        self.reduced.clear();
    }

    /// Saves what a reduction by a body of this length is about to take from the remembered stack.
    fn remember_top(&mut self, length: usize) {
        while self.unchanged > self.stack.len() - length {
            self.unchanged -= 1;
            self.reduced.push(self.stack[self.unchanged]);
        }
    }

    /// The terminals that Bison's own message would list. Default reductions may have lost some.
    pub fn listed_terminals(&mut self) -> Vec<Symbol> {
        let error = self.error;
        self.short_row().listed.iter().copied().filter(|&a| Some(a) != error).collect()
    }

    /// Every terminal that could have come after the last one that was shifted.
    pub fn expected_terminals(&mut self) -> Vec<Symbol> {
        let mut expected = Vec::new();
        let mut trial = Trial::default();
        let most_moves = MOST_TRIAL_MOVES / self.grammar.lookaheads().len() + self.stack.len();
        for a in self.grammar.lookaheads().filter(|&a| Some(a) != self.error) {
            trial.restart(self.unchanged);
            let mut stack = trial.over(&self.stack);
            for &state in self.reduced.iter().rev() {
                stack.push(state);
            }
            let mut moves = (0..most_moves).map(|_| step(&mut self.table, &mut stack, a));
            let last = moves.find(|made| !matches!(made, Move::Reduce(..)));
            if last.is_some_and(|last| last != Move::Error) {
                expected.push(a);
            }
        }
        expected
    }
}
