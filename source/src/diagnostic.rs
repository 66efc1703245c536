//! Errors, warnings and notes, as data. A front end renders them.

use crate::{Code, Severity, Span};

/// One thing to tell the user about an input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The kind of problem, which also decides the severity.
    pub code: Code,
    /// One line that says what is wrong.
    pub message: String,
    /// The cause, or `None` for the input as a whole.
    pub span: Option<Span>,
    /// Other places that matter, and words to put under `span`.
    pub labels: Vec<(Span, String)>,
    /// How to mend it.
    pub help: Option<String>,
}

impl Diagnostic {
    /// A diagnostic that points at `span`.
    pub fn new(
        code: Code,
        span: impl Into<Option<Span>>,
        message: impl Into<String>,
    ) -> Diagnostic {
        Diagnostic {
            code,
            message: message.into(),
            span: span.into(),
            labels: Vec::new(),
            help: None,
        }
    }

    /// Adds words under the diagnostic's own span.
    pub fn label(self, text: impl Into<String>) -> Diagnostic {
        match self.span {
            Some(span) => self.related(span, text),
            None => self,
        }
    }

    /// Adds words under another place in the same input.
    pub fn related(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push((span, text.into()));
        self
    }

    /// Adds the fix.
    pub fn help(mut self, text: impl Into<String>) -> Diagnostic {
        self.help = Some(text.into());
        self
    }

    /// Moves every span `offset` bytes on, for a diagnostic about a part of a larger text.
    pub fn shifted(mut self, offset: u32) -> Diagnostic {
        for span in self.span.iter_mut().chain(self.labels.iter_mut().map(|(span, _)| span)) {
            *span = Span { start: span.start + offset, end: span.end + offset };
        }
        self
    }

    /// The severity of the diagnostic's code.
    pub fn severity(&self) -> Severity {
        self.code.severity()
    }
}

/// The diagnostics of one input. All are counted, but only the first of each code are kept, which
/// bounds memory.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics {
    kept: Vec<Diagnostic>,
    counts: Vec<(Code, usize)>,
}

impl Diagnostics {
    /// How many diagnostics of one code are kept.
    pub const KEPT: usize = 1000;

    /// Adds a diagnostic.
    pub fn push(&mut self, diagnostic: Diagnostic) {
        self.push_with(diagnostic.code, || diagnostic);
    }

    /// Counts a diagnostic of `code`, and words it only if it will be kept.
    pub fn push_with(&mut self, code: Code, diagnostic: impl FnOnce() -> Diagnostic) {
        let count = self.count_of(code);
        *count += 1;
        if *count <= Self::KEPT {
            self.kept.push(diagnostic());
        }
    }

    /// Adds all of `other`.
    pub fn append(&mut self, other: Diagnostics) {
        self.kept.extend(other.kept);
        for (code, count) in other.counts {
            *self.count_of(code) += count;
        }
    }

    /// The kept diagnostics, to add to their labels or their help.
    pub fn kept_mut(&mut self) -> &mut [Diagnostic] {
        &mut self.kept
    }

    /// Takes out the diagnostics that are kept. Those that were only counted stay counted.
    #[doc(hidden)]
    pub fn take_kept(&mut self) -> Vec<Diagnostic> {
        let kept = std::mem::take(&mut self.kept);
        for diagnostic in &kept {
            *self.count_of(diagnostic.code) -= 1;
        }
        self.counts.retain(|&(_, count)| count > 0);
        kept
    }

    fn count_of(&mut self, code: Code) -> &mut usize {
        let index = self.counts.iter().position(|&(known, _)| known == code).unwrap_or_else(|| {
            self.counts.push((code, 0));
            self.counts.len() - 1
        });
        &mut self.counts[index].1
    }

    /// How many have this severity, kept or not.
    pub fn count(&self, severity: Severity) -> usize {
        self.counts
            .iter()
            .filter(|(code, _)| code.severity() == severity)
            .map(|(_, count)| count)
            .sum()
    }

    /// Whether any is an error.
    pub fn has_errors(&self) -> bool {
        self.count(Severity::Error) > 0
    }

    /// Whether there is one of this code.
    pub fn has(&self, code: Code) -> bool {
        self.counts.iter().any(|&(known, _)| known == code)
    }

    /// The kept diagnostics in the order of the text.
    pub fn sorted(&self) -> Vec<&Diagnostic> {
        let mut sorted: Vec<&Diagnostic> = self.kept.iter().collect();
        sorted.sort_by_key(|diagnostic| diagnostic.span.map(|span| span.start));
        sorted
    }

    /// `value` if there is no error.
    pub fn unless_errors<T>(&self, value: T) -> Option<T> {
        (!self.has_errors()).then_some(value)
    }
}

impl From<Diagnostic> for Diagnostics {
    fn from(diagnostic: Diagnostic) -> Diagnostics {
        let mut diagnostics = Diagnostics::default();
        diagnostics.push(diagnostic);
        diagnostics
    }
}

/// Work that was given up because it would take too long or too much memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{work} passes the limit of {limit} {unit}")]
pub struct Limit {
    /// What was being built or done, such as "the DFA".
    pub work: &'static str,
    /// The most that is allowed.
    pub limit: u64,
    /// What the limit counts, such as "states".
    pub unit: &'static str,
    /// The command-line flag that raises the limit.
    pub flag: &'static str,
}

impl From<Limit> for Diagnostic {
    fn from(limit: Limit) -> Diagnostic {
        Diagnostic::new(Code::Limit, None, limit.to_string())
            .help(format!("`{} N` raises the limit", limit.flag))
    }
}
