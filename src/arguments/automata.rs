//! The arguments of `lex`, `regex` and `automaton`.

use super::Inputs;
use super::values::Syntax;
use clap::Args;
use complab::Diagnostic;
use complab::command::{self, Command};
use std::path::PathBuf;

#[derive(Args)]
pub struct Lex {
    /// The text, or - for standard input
    file: PathBuf,
    /// A token spec [default: that of the C-like language]
    #[arg(long, value_name = "SPEC")]
    spec: Option<PathBuf>,
    /// Class each word between white space as a whole
    #[arg(long)]
    words: bool,
    /// Print how many tokens each class has
    #[arg(long)]
    count: bool,
    /// The syntax of the spec's patterns [default: sheet if one has a class in round brackets, else
    /// standard]
    #[arg(long)]
    syntax: Option<Syntax>,
}

impl Lex {
    pub fn into_command(self, inputs: &mut dyn Inputs) -> Result<Command, Diagnostic> {
        let spec = inputs.optional_file(self.spec)?;
        let mut lex = command::Lex::new(inputs.file(&self.file)?);
        lex.spec = spec;
        lex.syntax = self.syntax.map(Into::into);
        lex.words = self.words;
        lex.count = self.count;
        Ok(lex.into())
    }
}

#[derive(Args)]
pub struct Regex {
    /// The regular expression, in quotes; - reads it from standard input
    #[arg(allow_hyphen_values = true, required_unless_present = "input_file")]
    regex: Option<String>,
    /// Read the regular expression from a file
    #[arg(long, value_name = "FILE", conflicts_with = "regex")]
    input_file: Option<PathBuf>,
    /// Which expression of a file with several to read
    #[arg(long, value_name = "N")]
    part: Option<usize>,
    #[command(flatten)]
    questions: Questions,
}

impl Regex {
    pub fn into_command(self, inputs: &mut dyn Inputs) -> Result<Command, Diagnostic> {
        let mut regex = command::Regex::new(inputs.text("<regex>", self.regex, self.input_file)?);
        regex.part = self.part;
        regex.questions = self.questions.into();
        Ok(regex.into())
    }
}

#[derive(Args)]
pub struct Automaton {
    /// A transition table, a list of moves or a JFLAP file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    questions: Questions,
}

impl Automaton {
    pub fn into_command(self, inputs: &mut dyn Inputs) -> Result<Command, Diagnostic> {
        let mut automaton = command::Automaton::new(inputs.file(&self.file)?);
        automaton.questions = self.questions.into();
        Ok(automaton.into())
    }
}

#[derive(Args)]
struct Questions {
    /// Show the path that WORD takes; may be given several times
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    test: Vec<String>,
    /// Decide whether REGEX has the same language, and give a shortest word that tells them apart
    #[arg(long, value_name = "REGEX", allow_hyphen_values = true)]
    equals: Option<String>,
    /// The syntax of regular expressions [default: a guess]
    #[arg(long)]
    syntax: Option<Syntax>,
    /// Show the dead state
    #[arg(long)]
    complete: bool,
}

impl From<Questions> for command::Questions {
    fn from(arguments: Questions) -> command::Questions {
        let mut questions = command::Questions::default();
        questions.tests = arguments.test;
        questions.equals = arguments.equals;
        questions.syntax = arguments.syntax.map(Into::into);
        questions.complete = arguments.complete;
        questions
    }
}
