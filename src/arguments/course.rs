//! The arguments of `lab` and `check`.

use super::Inputs;
use super::grammars::Notation;
use super::programs::Reading;
use super::values::{Exercise, LrMethod};
use clap::Args;
use complab::Diagnostic;
use complab::command::{self, Command};
use std::path::PathBuf;

#[derive(Args)]
pub struct Lab {
    /// The problem's number on the lab sheet [default: list them]
    number: Option<u32>,
    /// Your own input, or - for standard input [default: the lab's sample]
    file: Option<PathBuf>,
    /// Write the lab's files to a new folder, to vary them
    #[arg(long, value_name = "FOLDER", requires = "number", conflicts_with = "file")]
    pub export: Option<PathBuf>,
    #[command(flatten)]
    notation: Notation,
}

impl Lab {
    pub fn into_command(self, inputs: &mut dyn Inputs) -> Result<Command, Diagnostic> {
        let Some(number) = self.number else { return Ok(Command::ListLabs) };
        if let Some(folder) = self.export {
            return Ok(command::ExportLab::new(number, folder.display().to_string()).into());
        }
        let mut lab = command::Lab::new(number);
        lab.input = inputs.optional_file(self.file)?;
        lab.notation = self.notation.into();
        Ok(lab.into())
    }
}

#[derive(Args)]
pub struct Check {
    /// What the answer is
    kind: Exercise,
    /// The grammar, or for tac the program
    problem: PathBuf,
    /// Your answer
    answer: PathBuf,
    /// For lr: the kind of table [default: the one that the answer is nearest to]
    #[arg(long)]
    method: Option<LrMethod>,
    /// For grammar: the longest sentences to compare
    #[arg(long, value_name = "N", default_value_t = command::Check::DEFAULT_LENGTH)]
    length: usize,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    notation: Notation,
}

impl Check {
    pub fn into_command(self, inputs: &mut dyn Inputs) -> Result<Command, Diagnostic> {
        let problem = inputs.file(&self.problem)?;
        let answer = inputs.file(&self.answer)?;
        let mut check = command::Check::new(self.kind.into(), problem, answer);
        check.method = self.method.map(Into::into);
        check.length = self.length;
        check.notation = self.notation.into();
        check.reading = self.reading.read(inputs)?;
        Ok(check.into())
    }
}
