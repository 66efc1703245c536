//! The one place where a reader chooses between two readings.
//!
//! A guess needs evidence, and a doubt gets a warning. A reader collects the [`Evidence`] for and
//! against a reading, and [`Guesses::choose`] weighs it:
//!
//! ```text
//!   lead of the evidence     … -3  -2 │ -1   0 │ 1 │ 2   3 …
//!   reading                      no   │   no   │yes│  yes
//!   warning                      none │ a doubt    │  none
//! ```
//!
//! With no evidence for it at all, a reading is not considered. One question gets one warning,
//! however often it comes up in a file.

use crate::{Code, Diagnostic, Diagnostics, Span};

/// The lead that makes a reading certain.
const CLEAR_LEAD: u32 = 2;

/// What speaks for a reading and against it. A hint weighs 1, and a clear sign 2 or more.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evidence {
    in_favour: u32,
    against: u32,
}

impl Evidence {
    /// Adds `weight` in favour of the reading, if the sign is there.
    pub fn supports(mut self, is_there: bool, weight: u32) -> Evidence {
        if is_there {
            self.in_favour += weight;
        }
        self
    }

    /// Adds `weight` against the reading, if the sign is there.
    pub fn opposes(mut self, is_there: bool, weight: u32) -> Evidence {
        if is_there {
            self.against += weight;
        }
        self
    }

    /// Whether the reading is the likelier one.
    pub fn holds(self) -> bool {
        self.in_favour > self.against
    }

    /// Whether the other reading is possible too.
    pub fn is_close(self) -> bool {
        self.in_favour > 0 && self.in_favour.abs_diff(self.against) < CLEAR_LEAD
    }
}

/// A warning about a reading: what was done, and how to get the other reading.
pub type Doubt = (String, String);

/// The doubts about one file.
#[derive(Debug, Default)]
pub struct Guesses {
    /// The questions that have had their warning.
    asked: Vec<&'static str>,
}

impl Guesses {
    /// Answers `question` by the evidence. If it is close, `wording` gets the answer and gives the
    /// warning, which points at `place`.
    pub fn choose(
        &mut self,
        question: &'static str,
        evidence: Evidence,
        place: Span,
        diagnostics: &mut Diagnostics,
        wording: impl FnOnce(bool) -> Doubt,
    ) -> bool {
        if evidence.is_close() {
            self.doubt(question, place, wording(evidence.holds()), diagnostics);
        }
        evidence.holds()
    }

    /// Warns of a reading that is never certain, or that leaves the marks of a mistake.
    pub fn doubt(
        &mut self,
        question: &'static str,
        place: Span,
        (message, help): Doubt,
        diagnostics: &mut Diagnostics,
    ) {
        if !self.has_doubted(question) {
            self.asked.push(question);
            diagnostics.push(Diagnostic::new(Code::Ambiguous, place, message).help(help));
        }
    }

    /// Whether `question` has had its warning.
    pub fn has_doubted(&self, question: &str) -> bool {
        self.asked.contains(&question)
    }
}

/// Whether `text`, which follows a `#` or `--` on a line that has something else before it, is a
/// remark. `gap` is the white space before the mark. `is_symbol` knows the file's own words.
pub fn remark_evidence(gap: &str, text: &str, is_symbol: impl Fn(&str) -> bool) -> Evidence {
    let words = || text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
    let is_prose = |word: &&str| word.len() > 1 && !is_symbol(word);
    let prose = words().take(20).filter(is_prose).count() as u32;
    let is_set_off = gap.len() > 1 || gap == "\t";
    let starts_with_word = text.trim_start().starts_with(char::is_alphanumeric);
    Evidence::default()
        .supports(prose > 0, prose.min(3))
        .supports(is_set_off && starts_with_word, 2)
        .opposes(prose == 0, 1)
        .opposes(!text.starts_with(' '), 3)
        .opposes(text.contains('|'), 2)
}
