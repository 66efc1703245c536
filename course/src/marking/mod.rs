//! Marking the parts of an answer sheet. Sets, tables and grammars are marked in `complab-parser`.
//!
//! Each marker reports a line that it cannot read as an error, and marks the rest. It gives `None`
//! only if nothing can be read.

pub mod automaton;
pub mod derivation;
pub mod factoring;
pub mod flow;
mod flow_lines;
mod form_lines;
mod item_lines;
pub mod items;
pub mod postfix;
pub mod precedence;
mod shortest;
mod symbols;
pub mod trace;
pub mod typed;

use complab_parser::Mistake;
use complab_parser::internal::Tally;
use complab_source::{Code, Diagnostic, Span};

/// The mistakes of an answer, and the counts behind its score.
#[derive(Clone, Debug, Default)]
pub struct Marks {
    /// In the order of the answer.
    pub mistakes: Vec<Mistake>,
    /// How much is right.
    pub tally: Tally,
    /// The parts that the answer does not come to.
    pub left_out: Vec<String>,
}

impl Marks {
    /// Adds a mistake that costs one unit.
    fn charge(&mut self, mistake: Mistake) {
        self.tally.wrong += 1;
        self.mistakes.push(mistake);
    }

    /// Adds a mistake that only follows from an earlier one.
    fn excuse(&mut self, mut mistake: Mistake) {
        mistake.reason += ". This follows from an earlier slip, so it costs nothing more";
        self.mistakes.push(mistake);
    }
}

/// At `place`, the answer has `given` where `expected` belongs.
pub fn mistake(
    place: impl Into<String>,
    given: impl Into<String>,
    expected: impl Into<String>,
    reason: impl Into<String>,
) -> Mistake {
    Mistake {
        place: place.into(),
        given: given.into(),
        expected: expected.into(),
        reason: reason.into(),
    }
}

fn unreadable(span: impl Into<Option<Span>>, message: impl Into<String>, help: &str) -> Diagnostic {
    Diagnostic::new(Code::Answer, span, message).help(help)
}
