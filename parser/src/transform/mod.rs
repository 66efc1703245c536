//! Rewriting a grammar into another for the same language.

mod left_factor;
mod left_recursion;
mod rules;

pub(crate) use left_factor::left_factor;
pub(crate) use left_recursion::{remove_left_recursion, substitute};
pub(crate) use rules::{Place, Rules};

/// One step of a transform.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What was done.
    pub note: String,
    /// The rules that it changed, as they stand after it.
    pub rules: Vec<String>,
}
