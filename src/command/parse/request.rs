//! The request and the options of `complab parse`.

use crate::File;
use crate::command::grammar_options::{METHODS, grammar_file, notation, sentence, step_limit};
use crate::command::{Command, Subcommand};
use crate::line::{Line, flag};
use complab_parser::{DEFAULT_MAX_STEPS, Method, ReadOptions};
use complab_source::Diagnostic;

/// Parses an input, step by step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Parse {
    /// The grammar.
    pub grammar: File,
    /// How to read it, where the guess is wrong.
    pub notation: ReadOptions,
    /// The sentence.
    pub input: File,
    /// The method, or `None` for the simplest that fits.
    pub method: Option<Method>,
    /// Go on after an error in panic mode. With no method, that is LL(1), or LALR for a left-recursive
    /// grammar.
    pub recover: bool,
    /// The input may have nonterminals. Find its phrases, its handle and its viable prefixes.
    pub sentential: bool,
    /// The most steps of the parser.
    pub max_steps: usize,
}

impl Parse {
    /// Parses `input` by the simplest method that fits `grammar`.
    pub fn new(grammar: File, input: File) -> Parse {
        Parse {
            grammar,
            notation: ReadOptions::default(),
            input,
            method: None,
            recover: false,
            sentential: false,
            max_steps: DEFAULT_MAX_STEPS,
        }
    }
}

pub(crate) const SUBCOMMAND: Subcommand = Subcommand {
    name: "parse",
    about: "Parse an input by any method of the course, step by step",
    examples: &[
        "complab parse samples/grammars/expressions.txt 'id + id * id' --method slr",
        "complab parse samples/grammars/expressions.txt 'E + T * id' --sentential",
    ],
    activity: "Parsing",
    from_line,
};

fn from_line(line: &mut Line) -> Result<Command, Diagnostic> {
    let mut parse = Parse::new(grammar_file(line)?, sentence(line, None)?);
    parse.notation = notation(line);
    step_limit(line, &mut parse.max_steps);

    let method = flag("--method METHOD", "The parsing method [default: the simplest that fits]");
    let method = method.on_page("Method").listing_first(&[("", "The simplest that fits")]);
    parse.method = line.choice(METHODS, method);
    let help =
        "With ll1 or an LR method, go on after an error in panic mode, and report every error";
    parse.recover = line.switch(flag("--recover", help).on_page("Panic mode"));
    let help = "The input has nonterminals too: find its phrases, handle and viable prefixes";
    parse.sentential = line.switch(flag("--sentential", help).on_page("Sentential form"));
    Ok(parse.into())
}
