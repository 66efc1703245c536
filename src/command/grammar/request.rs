//! The request and the options of `complab grammar`.

use crate::File;
use crate::command::grammar_options::{grammar_file, notation};
use crate::command::{Command, Subcommand};
use crate::line::{Line, flag};
use complab_parser::ReadOptions;
use complab_source::Diagnostic;

/// Analyses a grammar: FIRST and FOLLOW, its defects, its classes and its ambiguity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Grammar {
    /// The grammar.
    pub grammar: File,
    /// How to read it, where the guess is wrong.
    pub notation: ReadOptions,
    /// For each member of each set, give the productions that put it there.
    pub why: bool,
    /// In place of the analysis, give the grammar's recursive-descent parser as a program in C.
    pub procedures: bool,
}

impl Grammar {
    /// Analyses `grammar`.
    pub fn new(grammar: File) -> Grammar {
        Grammar { grammar, notation: ReadOptions::default(), why: false, procedures: false }
    }
}

pub(crate) const SUBCOMMAND: Subcommand = Subcommand {
    name: "grammar",
    about: "Analyse a grammar: FIRST and FOLLOW, its defects, its classes and its ambiguity",
    examples: &[
        "complab grammar samples/grammars/dangling-else.txt --why",
        "complab grammar samples/grammars/predictive.txt --procedures",
    ],
    activity: "Analysing the grammar",
    from_line,
};

fn from_line(line: &mut Line) -> Result<Command, Diagnostic> {
    let grammar = grammar_file(line)?;
    let help = "For each member of each set, give the chain of productions that puts it there";
    let why = line.switch(flag("--why", help).on_page("Explain each set"));
    let help = "Print the recursive-descent parser of an LL(1) grammar, as a program in C";
    let procedures = line.switch(flag("--procedures", help).on_page("As a parser in C"));
    Ok(Grammar { grammar, why, procedures, notation: notation(line) }.into())
}
