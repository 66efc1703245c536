//! The arguments of `grammar`, `transform`, `table`, `parse` and `translate`.

use super::Inputs;
use super::values::{ParseMethod, RuleNotation, Spacing, TableMethod};
use clap::Args;
use complab::command::{self, Command, ReadOptions};
use complab::{Diagnostic, File};
use complab_parser::{DEFAULT_MAX_SIZE, DEFAULT_MAX_STEPS};
use std::path::PathBuf;

// A grammar file and how to read it.
#[derive(Args)]
struct GrammarFile {
    /// The grammar, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    notation: Notation,
}

#[derive(Args)]
#[command(next_help_heading = "Reading a grammar, where the guess is wrong")]
pub struct Notation {
    /// The word that stands for ε, or `none`
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    epsilon: Option<String>,
    /// The start symbol [default: the first head]
    #[arg(long, value_name = "SYMBOL")]
    start: Option<String>,
    /// How the symbols of a body are told apart
    #[arg(long)]
    symbols: Option<Spacing>,
    /// The character between alternatives
    #[arg(long, value_name = "CHAR")]
    separator: Option<char>,
    /// What brackets and * + ? mean where they have no quotes
    #[arg(long)]
    notation: Option<RuleNotation>,
    /// Which grammar of a file with several to read; 0 reads them all as one
    #[arg(long, value_name = "N")]
    part: Option<usize>,
}

impl From<Notation> for ReadOptions {
    fn from(notation: Notation) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.epsilon = notation.epsilon;
        options.start = notation.start;
        options.spacing = notation.symbols.map(Into::into);
        options.separator = notation.separator;
        options.notation = notation.notation.map(Into::into);
        options.part = notation.part;
        options
    }
}

#[derive(Args)]
pub struct Grammar {
    /// For each member of each set, give the chain of productions that puts it there
    #[arg(long)]
    why: bool,
    #[command(flatten)]
    grammar: GrammarFile,
}

impl Grammar {
    pub fn into_command(self, inputs: &mut dyn Inputs) -> Result<Command, Diagnostic> {
        let mut grammar = command::Grammar::new(inputs.file(&self.grammar.file)?);
        grammar.notation = self.grammar.notation.into();
        grammar.why = self.why;
        Ok(grammar.into())
    }
}

#[derive(Args)]
pub struct Transform {
    /// Give an operator grammar a nonterminal for each level of precedence
    #[arg(long)]
    disambiguate: bool,
    /// Remove useless symbols
    #[arg(long)]
    reduce: bool,
    /// Remove left recursion: immediate, indirect and hidden
    #[arg(long)]
    left_recursion: bool,
    /// Factor out common prefixes until none is left
    #[arg(long)]
    left_factor: bool,
    /// Also factor out a common prefix that a nonterminal hides, by substituting its alternatives
    #[arg(long)]
    substitute: bool,
    /// Convert to Chomsky normal form
    #[arg(long)]
    cnf: bool,
    /// The most symbols that a transform may add
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_SIZE, help_heading = "Limits")]
    max_size: usize,
    #[command(flatten)]
    grammar: GrammarFile,
}

impl Transform {
    pub fn into_command(self, inputs: &mut dyn Inputs) -> Result<Command, Diagnostic> {
        let mut transform = command::Transform::new(inputs.file(&self.grammar.file)?);
        transform.notation = self.grammar.notation.into();
        transform.disambiguate = self.disambiguate;
        transform.reduce = self.reduce;
        transform.left_recursion = self.left_recursion;
        transform.left_factor = self.left_factor;
        transform.substitute = self.substitute;
        transform.cnf = self.cnf;
        transform.max_size = self.max_size;
        Ok(transform.into())
    }
}

#[derive(Args)]
pub struct Table {
    /// The kind of table
    #[arg(long)]
    method: TableMethod,
    /// In an LL(1) table, show the synch entries of panic mode
    #[arg(long)]
    recover: bool,
    #[command(flatten)]
    grammar: GrammarFile,
}

impl Table {
    pub fn into_command(self, inputs: &mut dyn Inputs) -> Result<Command, Diagnostic> {
        let mut table = command::Table::new(inputs.file(&self.grammar.file)?, self.method.into());
        table.notation = self.grammar.notation.into();
        table.recover = self.recover;
        Ok(table.into())
    }
}

// The sentence to parse.
#[derive(Args)]
#[command(next_help_heading = None)]
struct Sentence {
    /// The input, in quotes; - reads it from standard input
    #[arg(allow_hyphen_values = true, required_unless_present = "input_file")]
    input: Option<String>,
    /// Read the input from a file
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    input_file: Option<PathBuf>,
    /// The most steps of a parser or a translation
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_STEPS, help_heading = "Limits")]
    max_steps: usize,
}

impl Sentence {
    fn read(&self, inputs: &mut dyn Inputs) -> Result<File, Diagnostic> {
        inputs.text("<input>", self.input.clone(), self.input_file.clone())
    }
}

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    grammar: GrammarFile,
    #[command(flatten)]
    sentence: Sentence,
    /// The parsing method [default: the simplest that fits]
    #[arg(long, help_heading = None)]
    method: Option<ParseMethod>,
    /// With ll1, go on after an error in panic mode, and report every error
    #[arg(long, help_heading = None)]
    recover: bool,
}

impl Parse {
    pub fn into_command(self, inputs: &mut dyn Inputs) -> Result<Command, Diagnostic> {
        let grammar = inputs.file(&self.grammar.file)?;
        let mut parse = command::Parse::new(grammar, self.sentence.read(inputs)?);
        parse.notation = self.grammar.notation.into();
        parse.method = self.method.map(Into::into);
        parse.recover = self.recover;
        parse.max_steps = self.sentence.max_steps;
        Ok(parse.into())
    }
}

#[derive(Args)]
pub struct Translate {
    /// A grammar with actions in braces, or - for standard input
    scheme: PathBuf,
    #[command(flatten)]
    sentence: Sentence,
    /// The method that finds the parse tree [default: the simplest that fits]
    #[arg(long)]
    method: Option<ParseMethod>,
    #[command(flatten)]
    notation: Notation,
}

impl Translate {
    pub fn into_command(self, inputs: &mut dyn Inputs) -> Result<Command, Diagnostic> {
        let scheme = inputs.file(&self.scheme)?;
        let mut translate = command::Translate::new(scheme, self.sentence.read(inputs)?);
        translate.notation = self.notation.into();
        translate.method = self.method.map(Into::into);
        translate.max_steps = self.sentence.max_steps;
        Ok(translate.into())
    }
}
