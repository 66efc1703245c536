//! The arguments of `compile` and `run`.

use super::input::Inputs;
use super::values::{Emit, Language, ParserKind};
use clap::Args;
use complab::Diagnostic;
use complab::command::{self, Command, ProgramOptions, RunLimits};
use std::path::PathBuf;

// How a program is read, for each command that reads one.
#[derive(Args)]
pub struct Reading {
    /// The table-driven parser that builds the syntax tree
    #[arg(long, default_value = "slr")]
    parser: ParserKind,
    /// The source language [default: judged from the text]
    #[arg(long)]
    lang: Option<Language>,
    /// In a file with no declarations, type names by their lab classes: ch_ is char; bn_ and i to n
    /// are int; others float
    #[arg(long)]
    implicit_types: bool,
}

impl From<Reading> for ProgramOptions {
    fn from(reading: Reading) -> ProgramOptions {
        let mut options = ProgramOptions::default();
        options.parser = reading.parser.into();
        options.language = reading.lang.map(Into::into);
        options.implicit_types = reading.implicit_types;
        options
    }
}

#[derive(Args)]
pub struct Compile {
    /// The program, or - for standard input
    file: PathBuf,
    /// What to show, with commas between [default: tokens,ast,symbols,postfix,tac,quads,triples]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    emit: Vec<Emit>,
    /// Optimise the three-address code; with --steps, show each pass
    #[arg(short = 'O', long, alias = "optimize")]
    optimise: bool,
    #[command(flatten)]
    reading: Reading,
}

impl Compile {
    pub fn into_command(self, inputs: &mut Inputs) -> Result<Command, Diagnostic> {
        let mut compile = command::Compile::new(inputs.file(&self.file)?);
        compile.reading = self.reading.into();
        compile.emit = self.emit.into_iter().map(Into::into).collect();
        compile.optimise = self.optimise;
        Ok(compile.into())
    }
}

#[derive(Args)]
pub struct Run {
    /// The program, or - for standard input
    file: PathBuf,
    /// Optimise the three-address code first
    #[arg(short = 'O', long, alias = "optimize")]
    optimise: bool,
    #[command(flatten)]
    reading: Reading,
    /// The most instructions to execute
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = RunLimits::default().max_steps)]
    max_steps: u64,
    /// The most calls in progress at once
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = RunLimits::default().max_depth)]
    max_depth: usize,
    /// The most memory for variables and arrays, in MiB
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = RunLimits::default().max_memory)]
    max_memory: usize,
}

impl Run {
    pub fn into_command(self, inputs: &mut Inputs) -> Result<Command, Diagnostic> {
        // The program may read standard input.
        inputs.check_stdin_is_not_output()?;
        let mut run = command::Run::new(inputs.file(&self.file)?);
        run.reading = self.reading.into();
        run.optimise = self.optimise;
        run.limits.max_steps = self.max_steps;
        run.limits.max_depth = self.max_depth;
        run.limits.max_memory = self.max_memory;
        Ok(run.into())
    }
}
