//! Turns a message about the C files into one about the lex and yacc files.

use crate::c_text::CText;
use crate::files::{File, Report};
use complab_irgen::Compilation;
use complab_irgen::internal::place_of;
use complab_source::internal::places::{Place, within_one_file};
use complab_source::{Code, Diagnostic, Diagnostics, Severity, Span};
use rustc_hash::FxHashSet;

/// Where each file of a compilation comes from.
pub(crate) struct Origins<'a> {
    compilation: &'a Compilation,
    /// By the number of the file.
    origins: Vec<Origin<'a>>,
    /// How the yacc file writes `yyvalue0`, `yyvalue1` and so on.
    references: Vec<&'a str>,
}

enum Origin<'a> {
    Generated(&'a CText<'a>),
    /// A C file or a header of the user's.
    Written(File<'a>),
    /// A function that complab supplies.
    Library,
}

impl<'a> Origins<'a> {
    /// The compilation keeps no copy of its first text, so `first` is that.
    pub fn new(
        compilation: &'a Compilation,
        first: &'a str,
        generated: &'a [CText<'a>],
        references: Vec<&'a str>,
    ) -> Origins<'a> {
        let mut origins = Vec::new();
        for (number, file) in compilation.files().iter().enumerate() {
            let text = if number == 0 { first } else { &file.text };
            origins.push(match generated.iter().find(|c| c.text == text) {
                Some(c) => Origin::Generated(c),
                None if file.name.is_empty() => Origin::Library,
                None => Origin::Written(File { name: &file.name, text }),
            });
        }
        Origins { compilation, origins, references }
    }

    /// The user's own C files and headers.
    pub fn written(&self) -> impl Iterator<Item = File<'a>> {
        self.origins.iter().filter_map(|origin| match origin {
            Origin::Written(file) => Some(*file),
            _ => None,
        })
    }

    /// The user's file that a span is in, and the span there.
    pub fn place(&self, span: Span) -> Option<(File<'a>, Span)> {
        let (number, span) = place_of(self.compilation, span);
        match self.origins[number] {
            Origin::Generated(c) => Some((c.origin, c.original(span)?)),
            Origin::Written(file) => Some((file, span)),
            Origin::Library => None,
        }
    }

    /// One report for each file that the diagnostics are about. `improve` sees each diagnostic with
    /// the text that it points at.
    pub fn reports(
        &self,
        mut diagnostics: Diagnostics,
        improve: impl Fn(&mut Diagnostic, &str),
    ) -> Vec<Report> {
        let mut reports: Vec<Report> = Vec::new();
        let (mut seen, mut has_error) = (FxHashSet::default(), false);
        for diagnostic in diagnostics.take_kept() {
            // An error in the skeleton says little, and is most likely the echo of an earlier one.
            let is_in_skeleton = diagnostic.span.is_some_and(|span| self.place(span).is_none());
            if is_in_skeleton && has_error {
                continue;
            }
            has_error |= diagnostic.severity() == Severity::Error;
            let Some((file, mut diagnostic)) = self.locate(diagnostic) else { continue };
            let text = diagnostic.span.map_or("", |span| file.at(span));
            // Every lex and yacc program calls `yylex` or `yyerror` with no prototype.
            if diagnostic.code == Code::OldC && (text.starts_with("yy") || text == "main") {
                continue;
            }
            improve(&mut diagnostic, text);
            // A header that two files include is compiled twice.
            if !seen.insert((file.name, diagnostic.span, diagnostic.message.clone())) {
                continue;
            }
            match reports.iter_mut().find(|report| report.name == file.name) {
                Some(report) => report.diagnostics.push(diagnostic),
                None => reports.push(file.report(diagnostic)),
            }
        }
        // What is left is the count of those that were not kept.
        reports.push(NO_FILE.report(diagnostics));
        reports
    }

    /// `None` for a warning about the skeleton.
    fn locate(&self, mut diagnostic: Diagnostic) -> Option<(File<'a>, Diagnostic)> {
        self.restore_references(&mut diagnostic);
        let Some(own) = diagnostic.span else { return Some((NO_FILE, diagnostic)) };
        let labels = diagnostic.labels.iter().map(|&(span, _)| span);
        let in_users_code =
            [own].into_iter().chain(labels).find(|&span| self.place(span).is_some());
        if in_users_code != Some(own) && diagnostic.severity() != Severity::Error {
            return None;
        }
        let Some((file, _)) = in_users_code.and_then(|span| self.place(span)) else {
            return Some(self.at_code_before(diagnostic, own));
        };
        diagnostic.span = in_users_code;
        for (span, words) in &diagnostic.labels {
            if self.place(*span).is_none()
                && let Some(ty) = words.strip_prefix("here it is ")
            {
                diagnostic.help = Some(format!("to lex and yacc it is {ty}"));
            }
        }
        let (_, located) = within_one_file(diagnostic, |span| {
            let (File { name, text }, span) = self.place(span)?;
            Some(Place { file: usize::from(name != file.name), name, text, span })
        });
        Some((file, located))
    }

    /// An error in the skeleton comes from the code before it, such as a `{` that is never closed.
    fn at_code_before(&self, mut diagnostic: Diagnostic, span: Span) -> (File<'a>, Diagnostic) {
        let (number, span) = place_of(self.compilation, span);
        diagnostic.labels.clear();
        diagnostic.span = None;
        let Origin::Generated(c) = self.origins[number] else { return (NO_FILE, diagnostic) };
        diagnostic.span = c.code_before(span);
        (c.origin, diagnostic.label("it is in the code that lex or yacc adds after this"))
    }

    fn restore_references(&self, diagnostic: &mut Diagnostic) {
        let labels = diagnostic.labels.iter_mut().map(|(_, words)| words);
        for words in labels.chain([&mut diagnostic.message]).chain(&mut diagnostic.help) {
            let mut parts = words.split("yyvalue");
            let mut restored = parts.next().unwrap_or_default().to_string();
            for part in parts {
                let after = part.trim_start_matches(|c: char| c.is_ascii_digit());
                let number = part[..part.len() - after.len()].parse::<usize>();
                match number.ok().and_then(|number| self.references.get(number)) {
                    Some(written) => restored += &format!("{written}{after}"),
                    None => restored += &format!("yyvalue{part}"),
                }
            }
            *words = restored;
        }
    }
}

/// For a diagnostic about the program as a whole.
pub(crate) const NO_FILE: File = File { name: "", text: "" };
