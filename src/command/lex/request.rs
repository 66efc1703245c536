//! The request and the options of `complab lex`.

use crate::command::automata::request::SYNTAXES;
use crate::command::{Command, Subcommand};
use crate::line::{Line, flag};
use crate::{File, LongText};
use complab_lexer::Syntax;
use complab_source::Diagnostic;
use std::sync::Arc;

/// Splits a text into tokens.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Lex {
    /// The text.
    pub text: File,
    /// If this is given, `text` is only a name. With `count`, plain UTF-8 is read a piece at a
    /// time.
    pub long_text: Option<Arc<dyn LongText>>,
    /// The token spec, or `None` for that of the C-like language.
    pub spec: Option<File>,
    /// The syntax of the spec's patterns, or `None` to judge from them.
    pub syntax: Option<Syntax>,
    /// Class each word between white space as a whole.
    pub words: bool,
    /// Show only how many tokens each class has.
    pub count: bool,
}

impl Lex {
    /// Scans `text` by the built-in spec.
    pub fn new(text: File) -> Lex {
        Lex { text, long_text: None, spec: None, syntax: None, words: false, count: false }
    }
}

pub(crate) const SUBCOMMAND: Subcommand = Subcommand {
    name: "lex",
    about: "Split a file into tokens, by the built-in token spec or your own",
    examples: &[
        "complab lex samples/sample.txt",
        "complab lex samples/labs/05/input.txt --spec samples/labs/05/tokens.txt --words",
    ],
    activity: "Scanning",
    from_line,
};

fn from_line(line: &mut Line) -> Result<Command, Diagnostic> {
    let help = "A token spec [default: that of the C-like language]";
    let spec = line.optional_file(flag("--spec SPEC", help))?;
    let (text, long_text) =
        line.file_or_long_text(flag("FILE", "The text, or - for standard input"))?;
    let help = "Class each word between white space as a whole";
    let words = line.switch(flag("--words", help).on_page("Class whole words"));
    let count = line.switch(flag("--count", "Print how many tokens each class has"));
    let help = "The syntax of the spec's patterns [default: sheet if one has a class in round \
        brackets, else standard]";
    let syntax = line.choice(SYNTAXES, flag("--syntax SYNTAX", help));
    Ok(Lex { text, long_text, spec, syntax, words, count }.into())
}
