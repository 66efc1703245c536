//! The request and the options of `complab translate`.

use crate::File;
use crate::command::grammar_options::{METHODS, notation, sentence, step_limit};
use crate::command::{Command, Subcommand};
use crate::line::{Line, flag};
use complab_parser::{DEFAULT_MAX_STEPS, Method, ReadOptions};
use complab_source::Diagnostic;

/// Runs a syntax-directed translation scheme on an input.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Translate {
    /// A grammar with actions in braces.
    pub scheme: File,
    /// How to read it, where the guess is wrong.
    pub notation: ReadOptions,
    /// The sentence.
    pub input: File,
    /// Only say whether it is S-attributed or L-attributed. `input` is then not used.
    pub class_only: bool,
    /// The method that finds the parse tree, or `None` for the simplest that fits.
    pub method: Option<Method>,
    /// The most steps of the parser, and of the actions.
    pub max_steps: usize,
}

impl Translate {
    /// Translates `input` by `scheme`.
    pub fn new(scheme: File, input: File) -> Translate {
        Translate {
            scheme,
            notation: ReadOptions::default(),
            input,
            class_only: false,
            method: None,
            max_steps: DEFAULT_MAX_STEPS,
        }
    }
}

pub(crate) const SUBCOMMAND: Subcommand = Subcommand {
    name: "translate",
    about: "Run a syntax-directed translation scheme on an input",
    examples: &[
        "complab translate samples/schemes/calculator.txt '(3 + 4) * 5'",
        "complab translate samples/schemes/declarations.txt --class",
    ],
    activity: "Parsing",
    from_line,
};

fn from_line(line: &mut Line) -> Result<Command, Diagnostic> {
    let scheme = flag("SCHEME", "A grammar with actions in braces, or - for standard input");
    let mut translate = Translate::new(line.file(scheme)?, sentence(line, Some("--class"))?);
    let help = "Take no input, and only say whether the scheme is S-attributed or L-attributed";
    translate.class_only = line.switch(flag("--class", help));
    step_limit(line, &mut translate.max_steps);
    let help = "The method that finds the parse tree [default: the simplest that fits]";
    translate.method = line.choice(METHODS, flag("--method METHOD", help));
    translate.notation = notation(line);
    Ok(translate.into())
}
