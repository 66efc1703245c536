//! Default reductions, as yacc makes them (Dragon book, section 4.7.6).
//!
//! Yacc shortens each row of ACTION: the commonest reduction takes the place of the error entries.
//! An error is then found a few reductions later, but before any more is shifted. And a state that
//! is left with only its default need not read a token. That is why a calculator answers as soon as
//! its line ends.

use super::{Action, LrTable};
use crate::{Grammar, Production, Symbol};

/// A row of ACTION, as yacc keeps it.
#[derive(Clone, Debug)]
pub(super) struct ShortRow {
    pub default: Option<Production>,
    /// The terminals that have an entry of their own.
    pub listed: Vec<Symbol>,
    /// The terminals that `%nonassoc` has made an error, in spite of the default.
    pub forbidden: Vec<Symbol>,
    /// Whether the end of the input is accepted.
    pub accepts: bool,
}

impl ShortRow {
    pub fn new(grammar: &Grammar, table: &LrTable, state: usize, error: Option<Symbol>) -> Self {
        let row = table.row(grammar, state);
        let choices: Vec<(Symbol, Option<Action>)> =
            row.iter().map(|(terminal, cell)| (*terminal, cell.choice())).collect();

        // A state that can shift `error` must find its errors itself.
        let shifts_error = choices.iter().any(|&(terminal, choice)| {
            Some(terminal) == error && matches!(choice, Some(Action::Shift(_)))
        });
        let (mut default, mut most) = (None, 0);
        for &production in &table.automaton.reductions[state] {
            let reduce = Some(Action::Reduce(production));
            let count = choices.iter().filter(|&&(_, choice)| choice == reduce).count();
            if count > most && !shifts_error {
                (default, most) = (Some(production), count);
            }
        }

        let (mut listed, mut forbidden) = (Vec::new(), Vec::new());
        for (terminal, choice) in choices {
            match choice {
                None if default.is_some() => forbidden.push(terminal),
                Some(action) if Some(action) != default.map(Action::Reduce) => {
                    listed.push(terminal);
                }
                _ => {}
            }
        }
        let accepts = row.iter().any(|(_, cell)| cell.actions.contains(&Action::Accept));
        ShortRow { default, listed, forbidden, accepts }
    }

    pub fn needs_lookahead(&self) -> bool {
        !self.listed.is_empty() || !self.forbidden.is_empty()
    }
}
