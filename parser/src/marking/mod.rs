//! Marking sets and tables that were worked out by hand. What cannot be read gets an error. The
//! functions with `readable` in their names then mark the rest, and the others give no marking.

mod grammar;
mod ll1;
mod lr;
mod lr_lines;
mod matching;
mod set_lines;
mod sets;
mod sheet;
mod tally;

pub use grammar::{GrammarMarking, mark_grammar};
pub use ll1::{entries as productions_in, mark_ll1, mark_readable_ll1};
pub use lr_lines::{LrAnswer, read_lr_answer, readable_lr_answer};
pub use sets::{mark_readable_sets, mark_sets};
pub use sheet::split as split_row;
pub use tally::{Slip, Tally, slips_that_follow};

use crate::read::is_word_char;
use crate::{Grammar, Symbol};
use complab_source::internal::epsilon::{STAND_INS, is_epsilon};
use complab_source::{Code, Diagnostic, Span, is_ruling, lines, without_number};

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
    /// The counts behind the score.
    #[doc(hidden)]
    pub tally: Tally,
}

fn unreadable(span: impl Into<Option<Span>>, message: impl Into<String>, help: &str) -> Diagnostic {
    Diagnostic::new(Code::Answer, span, message).help(help)
}

/// The symbol that `text` names, bare, in quotes or in angle brackets. A word may be in another
/// case, as `ID` is.
fn symbol_named(grammar: &Grammar, text: &str) -> Option<Symbol> {
    let unwrapped = || {
        [('\'', '\''), ('"', '"'), ('<', '>')]
            .into_iter()
            .find_map(|(open, close)| text.strip_prefix(open)?.strip_suffix(close))
    };
    let in_small_letters = || {
        let is_word = text.len() > 1 && text.is_ascii();
        if is_word { grammar.symbol(&text.to_lowercase()) } else { None }
    };
    grammar.symbol(text).or_else(|| grammar.symbol(unwrapped()?)).or_else(in_small_letters)
}

/// Whether `text` spells ε, given that it is no symbol of the grammar.
pub fn spells_epsilon(text: &str) -> bool {
    is_epsilon(text)
        || is_epsilon(text.trim_matches(['\'', '"'])) && text.len() > 2
        || STAND_INS.contains(&text) && text != "$"
        || text == "''"
}

fn is_remark(line: &str) -> bool {
    line.starts_with("//") || line.starts_with("# ") || line.starts_with("##")
}

/// The lines that say something, without bullets, numbers and remarks.
pub fn written_lines(text: &str) -> impl Iterator<Item = &str> {
    let bare = |(line, _)| {
        let line = without_number(
            ["- ", "* ", "• "]
                .iter()
                .find_map(|bullet| str::strip_prefix(line, bullet))
                .unwrap_or(line),
        );
        let is_words = |&(at, _): &(usize, &str)| line[at + 4..].starts_with(char::is_alphabetic);
        line.match_indices(" // ").find(is_words).map_or(line, |(at, _)| &line[..at]).trim()
    };
    lines(text)
        .filter(|(line, _)| !is_ruling(line))
        .map(bare)
        .filter(|line| !line.starts_with("//"))
}

/// A heading such as `Exercise 2`. It names no nonterminal, so passing over it cannot lose a part
/// of the answer.
pub fn is_title(grammar: &Grammar, line: &str) -> bool {
    let mut words = line.split(|c| !is_word_char(c));
    let is_prose =
        words.clone().any(|word| word.len() > 3 && word.chars().all(char::is_alphabetic));
    let is_nonterminal =
        |word| grammar.symbol(word).is_some_and(|symbol| !grammar.is_terminal(symbol));
    is_remark(line)
        || is_prose && !line.contains(['=', '{', '[', '|', '→', '>']) && !words.any(is_nonterminal)
}
