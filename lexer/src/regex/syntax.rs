//! The three syntaxes, and the guess between them.

use super::class::class_end;
use super::tokens::{Cursor, sheet_class};
use complab_source::{Code, Diagnostic, Span};

/// A way of writing regular expressions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// That of the `regex` crate, without look-around: `[a-z_]\w*`.
    Standard,
    /// `+` is union and `.` is concatenation: `(a+b)*.a`.
    Textbook,
    /// The lab sheet's: round brackets around ranges are a class, and `.` is a dot: `0.(0-9)+`.
    Sheet,
}

impl Syntax {
    /// The name that `--syntax` takes.
    pub fn name(self) -> &'static str {
        match self {
            Syntax::Standard => "standard",
            Syntax::Textbook => "textbook",
            Syntax::Sheet => "sheet",
        }
    }

    /// The likeliest syntax of `text`, and a diagnostic if another is possible.
    /// `beside` is the syntax of a regex that the same person wrote with it.
    pub fn guess(text: &str, beside: Option<Syntax>) -> (Syntax, Option<Diagnostic>) {
        if let Some(doubt) = sheet_evidence(text) {
            return (Syntax::Sheet, doubt);
        }
        let symbols: Vec<(char, Span)> =
            Cursor::new(text).filter(|(c, _)| !c.is_whitespace()).collect();
        let between_operands = |at: usize| {
            let before = at.checked_sub(1).map(|before| symbols[before].0);
            before.is_some_and(|c| !"(+.|\\".contains(c))
                && symbols.get(at + 1).is_some_and(|(c, _)| !")+*.|?{".contains(*c))
        };
        let places = |wanted: char| {
            symbols.iter().enumerate().filter(move |(_, (c, _))| *c == wanted).map(|(at, _)| at)
        };
        let may_be_textbook = !symbols.iter().any(|(c, _)| "|?[{\\".contains(*c))
            && places('+').all(between_operands);
        let mut depth = 0;
        let bracketed_plus = symbols.iter().find(|(c, _)| {
            depth += i64::from(*c == '(') - i64::from(*c == ')');
            *c == '+' && depth > 0
        });
        let warning = |span: Span, message: &str, help: &str| {
            Some(Diagnostic::new(Code::Ambiguous, span, message).help(help))
        };
        match (places('+').next(), bracketed_plus) {
            _ if may_be_textbook && beside == Some(Syntax::Textbook) => (Syntax::Textbook, None),
            (_, Some(&(_, span))) if may_be_textbook => {
                let help = "`--syntax standard` reads it as \"one or more\"";
                (
                    Syntax::Textbook,
                    warning(span, "`+` was read as a union, as in the textbook", help),
                )
            }
            (Some(at), _) if may_be_textbook => {
                let help = "`--syntax textbook` reads it as a union";
                (Syntax::Standard, warning(symbols[at].1, "`+` was read as \"one or more\"", help))
            }
            _ => {
                let has_class = places('[').next().is_some();
                let may_concatenate = !has_class && places('.').all(between_operands);
                let dot = if may_concatenate { places('.').next() } else { None };
                let note = |at: usize| {
                    Diagnostic::new(Code::Reading, symbols[at].1, "`.` was read as any character")
                        .help("`--syntax textbook` reads it as concatenation; `\\.` is a dot")
                };
                (Syntax::Standard, dot.map(note))
            }
        }
    }
}

/// `Some` if `text` has a class in round brackets, with a warning if no such class is made of
/// ranges alone.
pub(crate) fn sheet_evidence(text: &str) -> Option<Option<Diagnostic>> {
    let mut cursor = Cursor::new(text);
    let mut doubtful = None;
    while let Some((c, span)) = cursor.next() {
        match c {
            '\\' => drop(cursor.next()),
            '[' => match class_end(cursor.clone()) {
                Some(after) => cursor = after,
                None => break,
            },
            '(' => match sheet_class(cursor.clone()) {
                Some(class) if class.only_ranges => return Some(None),
                Some(class) => doubtful = doubtful.or(Some(class.after.since(span))),
                None => {}
            },
            _ => {}
        }
    }
    doubtful.map(|span| {
        let warning = Diagnostic::new(
            Code::Ambiguous,
            span,
            "these brackets were read as a class, as on the lab sheet",
        );
        Some(warning.help("`--syntax standard` reads them as a group; `\\-` is a hyphen in either"))
    })
}
