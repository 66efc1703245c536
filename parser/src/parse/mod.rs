//! The parsing methods of the course, on a user's grammar and input.

mod cyk;
mod descent;
mod earley;
mod forest;
mod input;
mod operator;
mod sentential;
mod tables;

pub use cyk::Cyk;
pub use descent::parse_by_descent;
pub use earley::{Chart, Earley, Rejection};
pub use forest::{Forest, TreeCount};
pub use input::{InputToken, split_form, split_input};
pub use operator::parse_by_precedence;
pub use sentential::{Phrase, SententialForm};
pub(crate) use tables::parse_lr_with_recovery;
pub use tables::{parse_ll, parse_lr};

use crate::driver::check_steps;
use crate::{Move, ParseTree};

/// What a parser that works on a stack did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run {
    /// Its moves.
    pub moves: Vec<Move>,
    /// The parse tree, if it accepted without an error.
    pub tree: Option<ParseTree>,
    /// Whether it was stopped because it would reduce for ever, as a settled conflict can make it.
    pub looped: bool,
}

impl Run {
    /// The shifts and reductions that build `tree`. They exist for any grammar, LR or not.
    pub fn shift_reduce(tree: ParseTree) -> Run {
        Run { moves: tree.bottom_up_moves(), tree: Some(tree), looped: false }
    }

    /// Shifts and reductions that end in an error, without the states of the parser that made them.
    pub fn stopped(moves: Vec<Move>) -> Run {
        let stateless = moves.into_iter().filter_map(|made| match made {
            Move::Shift(terminal, _) => Some(Move::Shift(terminal, None)),
            Move::Reduce(production, _) => Some(Move::Reduce(production, None)),
            _ => None,
        });
        Run { moves: stateless.chain([Move::Error]).collect(), tree: None, looped: false }
    }
}

/// The limit on a parser's steps unless the caller sets another.
pub const DEFAULT_MAX_STEPS: usize = 20_000_000;
