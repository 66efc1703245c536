//! The files of a program, and which of them are for lex and for yacc.

use complab_source::internal::c_words::c_words;
use complab_source::internal::kind::{Kind, lex_or_yacc};
use complab_source::{Diagnostics, Span};

/// The diagnostics about one file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The name of the file.
    pub name: String,
    /// The text that the spans point into.
    pub text: String,
    /// What there is to say.
    pub diagnostics: Diagnostics,
}

/// A file that the user gave.
#[derive(Clone, Copy)]
pub(crate) struct File<'a> {
    pub name: &'a str,
    pub text: &'a str,
}

impl<'a> File<'a> {
    pub fn at(self, span: Span) -> &'a str {
        &self.text[span.range()]
    }

    /// Its name without the ending.
    pub fn stem(self) -> &'a str {
        self.name.rsplit_once('.').map_or(self.name, |(stem, _)| stem)
    }

    pub fn report(self, diagnostics: impl Into<Diagnostics>) -> Report {
        Report { name: self.name.into(), text: self.text.into(), diagnostics: diagnostics.into() }
    }

    /// `Lex`, `Yacc`, or `None` for any other file.
    pub fn kind(self) -> Option<Kind> {
        let ending = self.name.rsplit_once('.').map_or("", |(_, ending)| ending);
        let kind = match &ending.to_ascii_lowercase()[..] {
            "l" | "ll" | "lex" | "flex" => Kind::Lex,
            "y" | "yy" | "yacc" | "bison" => Kind::Yacc,
            "c" | "h" | "pas" => return None,
            _ => return lex_or_yacc(self.text).filter(|_kind| has_mark(self.text)),
        };
        let has_directive = self.text.lines().any(|line| line.trim_start().starts_with('%'));
        let is_plain_program = !has_directive && self.text.contains("main");
        (!is_plain_program).then_some(kind)
    }
}

/// Whether a `%%` stands outside the comments and the strings, where no C program has one.
fn has_mark(text: &str) -> bool {
    c_words(text).zip(c_words(text).skip(1)).any(|pair| pair == ("%", "%"))
}

/// Whether a file is for lex or for yacc. The ending of its name decides, or else its text.
pub fn is_lex_or_yacc(name: &str, text: &str) -> bool {
    File { name, text }.kind().is_some()
}

/// The name of a file without its folders.
pub(crate) fn base_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// The name in each `#include "name"` of a text.
pub(crate) fn included_names(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| {
        let directive = line.trim_start_matches([' ', '\t', '%', '{']).strip_prefix('#')?;
        let quoted = directive.trim_start().strip_prefix("include")?.trim_start();
        quoted.strip_prefix(['"', '<'])?.split(['"', '>']).next()
    })
}
