//! Marking sets and tables that were worked out by hand. An answer that cannot be read gets an error and no marking.

mod ll1;
mod lr;
mod matching;
mod sets;
mod sheet;

pub use ll1::mark_ll1;
pub use lr::{LrAnswer, read_lr_answer};
pub use sets::mark_sets;

use crate::read::is_epsilon;
use crate::{Grammar, Symbol};
use complab_source::{Code, Diagnostic, Span};

/// One thing that is wrong in an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mistake {
    /// The set or cell, in the answer's own numbering.
    pub place: String,
    /// What belongs there.
    pub expected: String,
    /// What the answer has there.
    pub given: String,
    /// Why.
    pub reason: String,
}

/// The marking of an answer.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Marking {
    /// The mistakes, in the order of the sets or the table.
    pub mistakes: Vec<Mistake>,
    /// The sets that the answer does not give.
    pub left_out: Vec<String>,
    /// How many sets or cells were compared.
    pub compared: usize,
}

fn unreadable(span: impl Into<Option<Span>>, message: impl Into<String>, help: &str) -> Diagnostic {
    Diagnostic::new(Code::Answer, span, message).help(help)
}

/// The symbol that `text` names, bare, in quotes or in angle brackets.
fn symbol_named(grammar: &Grammar, text: &str) -> Option<Symbol> {
    let unwrapped = || {
        [('\'', '\''), ('"', '"'), ('<', '>')]
            .into_iter()
            .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
    };
    grammar.symbol(text).or_else(|| grammar.symbol(unwrapped()?))
}

/// Whether `text` spells ε, given that it is no symbol of the grammar.
fn spells_epsilon(text: &str) -> bool {
    is_epsilon(text) || ["#", "@", "~", "&", "^", "e", "''"].contains(&text)
}

fn is_remark(line: &str) -> bool {
    line.starts_with("//") || line.starts_with("# ") || line.starts_with("##")
}

/// A heading such as `Exercise 2` or `FOLLOW sets:`, which has none of the marks of an answer.
fn is_title(line: &str) -> bool {
    line.split_whitespace().any(|word| word.len() > 3 && word.trim_end_matches(':').chars().all(char::is_alphabetic))
        && !line.contains(['=', '{', '[', '|', '→', '>'])
}
