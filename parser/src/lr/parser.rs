//! The LR parsing program (Dragon book, algorithm 4.44).
//!
//! The book's program pulls its input from the scanner. This one is pushed one terminal at a time,
//! so that its caller can build a tree, record a trace, or repair an error between two moves.

use super::table_cache::{Entry, TableCache};
use crate::driver::{Stack, until_consumed};
use crate::{Grammar, Listener, LrTable, Move, Parser, Production, Symbol, Trial};

/// One turn of the loop in figure 4.36, with `a` as the next input symbol.
///
/// A state on the stack is in the form that the [`TableCache`] gives it.
#[inline(always)]
pub(super) fn step(table: &mut TableCache, stack: &mut impl Stack, a: Symbol) -> Move {
    let s = stack.top();
    let entry = table.action(s, a);
    act(table, stack, entry, a)
}

/// Does what an entry of ACTION says.
#[inline(always)]
pub(super) fn act(table: &mut TableCache, stack: &mut impl Stack, entry: Entry, a: Symbol) -> Move {
    match entry {
        Entry::Shift(t) => {
            stack.push(t);
            Move::Shift(a, table.state_number(t))
        }
        Entry::Reduce(production) => reduce(table, stack, production, a).0,
        Entry::Accept => Move::Accept,
        Entry::Error => Move::Error,
    }
}

/// Reduce A → β: pop |β| states, and push GOTO[t, A] for the state t now on top. Returns the move,
/// and the entry of ACTION for the new state and `a`.
#[inline(always)]
fn reduce(
    table: &mut TableCache,
    stack: &mut impl Stack,
    production: Production,
    a: Symbol,
) -> (Move, Entry) {
    let (head, body_length) = table.head_and_length(production);
    stack.pop(body_length);
    let t = stack.top();
    // `a` is only for speed. With it, the compiler's table skips reductions such as T → F.
    let (next, next_entry) = table.goto(t, head, a);
    stack.push(next);
    (Move::Reduce(production, table.state_number(next)), next_entry)
}

/// An LR parser. Conflicts are settled by [`Cell::choice`](crate::Cell::choice).
#[derive(Debug)]
pub struct LrParser<'a> {
    table: TableCache<'a>,
    stack: Vec<u32>,
}

impl<'a> LrParser<'a> {
    /// A parser at the start of its input, with state 0 on its stack.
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
        let mut table = TableCache::new(grammar, table, silent);
        LrParser { stack: vec![table.row_of(0)], table }
    }

    /// Makes one move with `terminal` next in the input.
    pub(crate) fn step(&mut self, terminal: Symbol) -> Move {
        step(&mut self.table, &mut self.stack, terminal)
    }

    pub(crate) fn height(&self) -> usize {
        self.stack.len()
    }

    /// The state at a place of the stack, counted from the bottom.
    pub(super) fn state_at(&self, place: usize) -> usize {
        self.table.state_number(self.stack[place]).expect("a row has its state") as usize
    }

    pub(super) fn pop(&mut self) -> usize {
        let top = self.state_at(self.stack.len() - 1);
        self.stack.pop();
        top
    }

    pub(super) fn push(&mut self, state: usize) {
        self.stack.push(self.table.row_of(state));
    }
}

impl Parser for LrParser<'_> {
    #[inline(always)]
    fn feed(&mut self, terminal: Symbol, listener: &mut impl Listener) -> bool {
        // This does not use `until_consumed`, whose closures are not inlined here. Compiling a
        // program spends much of its time in this loop.
        let LrParser { table, stack } = self;
        let mut entry = table.action(stack.top(), terminal);
        while let Entry::Reduce(production) = entry {
            let (reduction, next_entry) = reduce(table, stack, production, terminal);
            listener.hear(reduction);
            entry = next_entry;
        }
        let last_move = act(table, stack, entry, terminal);
        listener.hear(last_move);
        last_move != Move::Error
    }

    fn begin(&self, trial: &mut Trial) {
        trial.restart(self.stack.len());
    }

    fn try_feed(&mut self, trial: &mut Trial, terminal: Symbol) -> bool {
        let mut stack = trial.over(&self.stack);
        until_consumed(|| step(&mut self.table, &mut stack, terminal), |_| {})
    }
}
