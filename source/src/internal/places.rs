//! Diagnostics about a program that has several files.

use crate::{Diagnostic, Span, excerpt};

/// A span in one file of several.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    /// The number of the file.
    pub file: usize,
    /// Its name.
    pub name: &'a str,
    /// Its text.
    pub text: &'a str,
    /// The span in that text.
    pub span: Span,
}

/// The number of the file that a diagnostic is about, and the diagnostic with spans into that file
/// alone. What it says about another file goes into its help. `find` gives the place of a span, if
/// it has one.
pub fn within_one_file<'a>(
    mut diagnostic: Diagnostic,
    find: impl Fn(Span) -> Option<Place<'a>>,
) -> (Option<usize>, Diagnostic) {
    let own = diagnostic.span.and_then(&find);
    diagnostic.span = own.map(|place| place.span);
    let own_file = own.map(|place| place.file);

    let mut remarks = Vec::from_iter(diagnostic.help.take());
    for (span, words) in std::mem::take(&mut diagnostic.labels) {
        let Some(Place { file, name, text, span }) = find(span) else { continue };
        if Some(file) == own_file {
            diagnostic.labels.push((span, words));
        } else {
            let before = &text.as_bytes()[..span.start as usize];
            let line = before.iter().filter(|&&byte| byte == b'\n').count() + 1;
            remarks.push(format!("{}:{line}: {words}", excerpt(name)));
        }
    }
    diagnostic.help = (!remarks.is_empty()).then(|| remarks.join("; "));
    (own_file, diagnostic)
}
