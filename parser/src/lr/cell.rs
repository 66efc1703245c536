//! One cell of the ACTION table, and how declared precedence settles a conflict in it (Dragon book,
//! section 4.9.2).

use crate::{Associativity, Grammar, Precedence, Production, Symbol};
use std::cmp::Ordering;
use std::fmt;

/// An entry of the ACTION table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    /// Shift, and go to this state.
    Shift(usize),
    /// The input is a sentence.
    Accept,
    /// Reduce by this production.
    Reduce(Production),
}

/// `s5`, `r2` or `acc`.
impl fmt::Display for Action {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Action::Shift(state) => write!(out, "s{state}"),
            Action::Accept => out.write_str("acc"),
            Action::Reduce(production) => write!(out, "r{}", production.number()),
        }
    }
}

/// A cell of the ACTION table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cell {
    /// What is left after declared precedence, with yacc's choice first: a shift, then the earliest
    /// production.
    pub actions: Vec<Action>,
    /// What declared precedence took out.
    pub overruled: Vec<Action>,
    /// `%nonassoc` made the cell an error.
    forbidden: bool,
}

impl Cell {
    /// The action that the parser takes.
    pub fn choice(&self) -> Option<Action> {
        if self.forbidden { None } else { self.actions.first().copied() }
    }

    /// Whether declared precedence took a shift out.
    pub(super) fn lost_its_shift(&self) -> bool {
        self.overruled.iter().any(|action| matches!(action, Action::Shift(_)))
    }

    /// Adds a reduction on `terminal`, after any shift and the reductions by earlier productions.
    pub(super) fn add_reduction(
        &mut self,
        grammar: &Grammar,
        terminal: Symbol,
        production: Production,
    ) {
        let reduce = if production == Production::AUGMENTED {
            Action::Accept
        } else {
            Action::Reduce(production)
        };
        let mut winner = Winner::Undecided;
        if let Some(Action::Shift(_)) = self.actions.first()
            && let Some(of_terminal) = grammar.precedence(terminal)
            && let Some(of_production) = grammar.production_precedence(production)
        {
            winner = Winner::between(of_terminal, of_production);
        }
        match winner {
            Winner::Undecided => self.actions.push(reduce),
            Winner::Shift => self.overruled.push(reduce),
            Winner::Reduce => {
                self.overruled.push(self.actions.remove(0));
                self.actions.push(reduce);
            }
            Winner::Neither => {
                self.overruled.push(self.actions.remove(0));
                self.overruled.push(reduce);
                self.forbidden = true;
            }
        }
    }
}

/// What precedence makes of a shift/reduce conflict.
enum Winner {
    Shift,
    Reduce,
    Neither,
    Undecided,
}

impl Winner {
    fn between(terminal: Precedence, production: Precedence) -> Winner {
        match terminal.level.cmp(&production.level) {
            // a + b · * c
            Ordering::Greater => Winner::Shift,
            // a * b · + c
            Ordering::Less => Winner::Reduce,
            // a + b · + c
            Ordering::Equal => match terminal.associativity {
                Associativity::Left => Winner::Reduce,
                Associativity::Right => Winner::Shift,
                Associativity::Forbidden => Winner::Neither,
                Associativity::Unspecified => Winner::Undecided,
            },
        }
    }
}

/// A cell that had more than one entry before declared precedence.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LrConflict {
    /// The row.
    pub state: usize,
    /// The column.
    pub terminal: Symbol,
    /// The entries.
    pub cell: Cell,
}

impl LrConflict {
    /// Whether more than one entry is left.
    pub fn is_open(&self) -> bool {
        self.cell.actions.len() > 1
    }

    /// How many shift/reduce and how many reduce/reduce conflicts Bison counts in the cell.
    ///
    /// A shift beside any number of reductions is one, and so is each reduction after the first. To
    /// Bison, accepting is a shift of `$`.
    pub fn counts(&self) -> (usize, usize) {
        let actions = &self.cell.actions;
        let reductions =
            actions.iter().filter(|action| matches!(action, Action::Reduce(_))).count();
        let has_shift = reductions < actions.len();
        (usize::from(has_shift && reductions > 0), reductions.saturating_sub(1))
    }

    /// "shift/reduce", "reduce/reduce" or "accept/reduce".
    pub fn kind(&self) -> &'static str {
        let overruled = if self.is_open() { &[] } else { &self.cell.overruled[..] };
        match self.cell.actions.iter().chain(overruled).min() {
            Some(Action::Shift(_)) => "shift/reduce",
            Some(Action::Accept) => "accept/reduce",
            _ => "reduce/reduce",
        }
    }
}
