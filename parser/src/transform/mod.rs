//! Rewriting a grammar into another for the same language. Each module names the textbook's
//! algorithm and where it departs from it.

mod cnf;
mod disambiguate;
mod left_factor;
mod left_recursion;
mod reduce;
mod rules;

pub use cnf::breaks_cnf;
pub(crate) use left_factor::left_factor;
pub(crate) use left_recursion::{remove_left_recursion, substitute};
pub(crate) use rules::{Place, Rules};

use crate::Grammar;
use complab_source::{Diagnostics, Limit};

/// A way to rewrite a grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transform {
    /// Give an operator grammar one nonterminal for each level of precedence.
    Disambiguate,
    /// Remove useless symbols.
    Reduce,
    /// Remove left recursion of every kind.
    LeftRecursion,
    /// Factor until no two alternatives start alike.
    LeftFactor,
    /// Convert to Chomsky normal form.
    Cnf,
}

/// One step of a transform.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What was done.
    pub note: String,
    /// The rules that it changed, as they stand after it.
    pub rules: Vec<String>,
}

/// How many symbols a transform may add unless the caller sets another limit.
pub const DEFAULT_MAX_SIZE: usize = 2_000_000;

impl Transform {
    /// Rewrites `grammar`, adding at most `max_size` symbols. The steps go to `steps` if it is
    /// given.
    pub fn apply(
        self,
        grammar: &Grammar,
        max_size: usize,
        steps: Option<&mut Vec<Step>>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Grammar, Limit> {
        let mut rules = Rules::new(grammar, max_size, steps.is_some());
        match self {
            Transform::Disambiguate => {
                disambiguate::disambiguate(&mut rules, grammar, diagnostics)?
            }
            Transform::Reduce => reduce::reduce(&mut rules),
            Transform::LeftRecursion => remove_left_recursion(&mut rules)?,
            Transform::LeftFactor => left_factor(&mut rules)?,
            Transform::Cnf => cnf::cnf(&mut rules)?,
        }
        if matches!(self, Transform::Disambiguate | Transform::Cnf) {
            rules.forget_precedence();
        }
        steps.into_iter().for_each(|steps| steps.extend(rules.steps.take().unwrap_or_default()));
        rules.prune();
        Ok(rules.grammar())
    }
}
