//! What the table-driven parsers have in common: they are fed one terminal at a time, and report
//! their moves.

use crate::{Production, Symbol};
use complab_source::Limit;

/// One move of a parser.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Move {
    /// Bottom up: the terminal goes on the stack, with the state if the parser has states.
    Shift(Symbol, Option<u32>),
    /// Bottom up: the body on top of the stack gives way to its head, with the state if the parser
    /// has states.
    Reduce(Production, Option<u32>),
    /// Top down: the nonterminal on top of the stack gives way to a body.
    Expand(Production),
    /// Top down: the terminal on top of the stack is the next of the input.
    Match(Symbol),
    /// Top down: all of this production of the grammar as it was written has been read, so its
    /// action is due.
    Complete(Production),
    /// Panic mode: a terminal of the input is passed over.
    Skip(Symbol),
    /// Panic mode: the symbol on top of the stack is given up.
    Pop(Symbol),
    /// Panic mode: the stack has run out before the input, so the start symbol goes on it again.
    Restart,
    /// Panic mode, bottom up: the nonterminal goes on the stack with its state, as if it had been
    /// found.
    Assume(Symbol, u32),
    /// Backtracking: the stack and the input go back to what they were before the move of this
    /// number, from 0.
    Retreat(u32),
    /// The input is a sentence.
    Accept,
    /// The parser has no move.
    Error,
}

impl Move {
    /// The places of the moves that no [`Move::Retreat`] took back.
    pub fn surviving(moves: &[Move]) -> Vec<usize> {
        let mut lines: Vec<usize> = Vec::new();
        for (line, made) in moves.iter().enumerate() {
            match *made {
                Move::Retreat(to) => {
                    lines.truncate(lines.partition_point(|&earlier| earlier < to as usize));
                }
                _ => lines.push(line),
            }
        }
        lines
    }
}

/// Is told of each move that a parser makes.
pub trait Listener {
    /// Called once for each move.
    fn hear(&mut self, step: Move);
}

impl Listener for Vec<Move> {
    fn hear(&mut self, step: Move) {
        self.push(step);
    }
}

/// A parser that is pushed its input. Both kinds stop at the first terminal that no sentence can go
/// on with, so recovery built on [`Parser::try_feed`] does the same under either.
pub trait Parser {
    /// Moves until `terminal` is consumed, or accepted if it is the end marker. After `false` the
    /// parser is spoilt.
    fn feed(&mut self, terminal: Symbol, listener: &mut impl Listener) -> bool;

    /// Starts a look ahead from the parser's present state.
    fn begin(&self, trial: &mut Trial);

    /// As [`feed`](Self::feed), but on a trial, which leaves the parser as it is.
    fn try_feed(&mut self, trial: &mut Trial, terminal: Symbol) -> bool;
}

/// A parser's stack as it would be after some more input: a part of the real one, and what was
/// pushed on that.
#[derive(Clone, Debug, Default)]
pub struct Trial {
    shared: usize,
    own: Vec<u32>,
    /// The moves made on this trial, over all its uses.
    pub(crate) work: u64,
}

impl Trial {
    pub(crate) fn restart(&mut self, height: usize) {
        self.shared = height;
        self.own.clear();
    }

    pub(crate) fn copy_from(&mut self, other: &Trial) {
        self.shared = other.shared;
        self.own.clone_from(&other.own);
        self.work += other.own.len() as u64 / 8;
    }

    pub(crate) fn over<'a>(&'a mut self, real: &'a [u32]) -> impl Stack {
        (self, real)
    }
}

/// Lets one step function serve both the real stack and a trial.
pub(crate) trait Stack {
    fn top(&self) -> u32;
    fn pop(&mut self, count: usize);
    fn push(&mut self, entry: u32);
}

impl Stack for Vec<u32> {
    #[inline]
    fn top(&self) -> u32 {
        self[self.len() - 1]
    }

    #[inline]
    fn pop(&mut self, count: usize) {
        self.truncate(self.len() - count);
    }

    #[inline]
    fn push(&mut self, entry: u32) {
        Vec::push(self, entry);
    }
}

impl Stack for (&mut Trial, &[u32]) {
    fn top(&self) -> u32 {
        self.0.own.last().copied().unwrap_or_else(|| self.1[self.0.shared - 1])
    }

    fn pop(&mut self, count: usize) {
        let own = count.min(self.0.own.len());
        self.0.own.truncate(self.0.own.len() - own);
        self.0.shared -= count - own;
        self.0.work += 1;
    }

    fn push(&mut self, entry: u32) {
        self.0.own.push(entry);
        self.0.work += 1;
    }
}

/// Makes moves until one consumes the terminal, and returns whether one did.
#[inline(always)]
pub(crate) fn until_consumed(
    mut step: impl FnMut() -> Move,
    mut on_move: impl FnMut(Move),
) -> bool {
    loop {
        let next_move = step();
        on_move(next_move);
        match next_move {
            Move::Shift(..) | Move::Match(_) | Move::Accept => return true,
            Move::Error => return false,
            _ => {}
        }
    }
}

/// Fails if `work` has taken more than `max_steps`.
pub(crate) fn check_steps(work: &'static str, steps: usize, max_steps: usize) -> Result<(), Limit> {
    let limit = max_steps.min(u32::MAX as usize / 8);
    if steps > limit {
        return Err(Limit { work, limit: limit as u64, unit: "steps", flag: "--max-steps" });
    }
    Ok(())
}
