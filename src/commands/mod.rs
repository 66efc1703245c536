//! One module for each command: the work that it asks of the engines, its typed result, and the
//! parts of that result.

mod automata;
mod check;
mod compile;
mod exported;
mod grammar;
mod lab;
mod language;
mod lex;
mod parse;
mod run;
mod table;
mod transform;
mod translate;

use crate::command::Command;
use crate::context::Context;
use crate::failure::Outcome;
use crate::present::Answer;
use std::io::Write;

/// Runs a command. Only `run` writes to `out` while it works.
pub(crate) fn run(
    context: &mut Context,
    command: Command,
    out: &mut dyn Write,
) -> Outcome<Box<dyn Answer>> {
    Ok(match command {
        Command::Compile(command) => Box::new(compile::run(context, command)?),
        Command::Run(command) => Box::new(run::run(context, command, out)?),
        Command::Lex(command) => Box::new(lex::run(context, command)?),
        Command::Regex(command) => Box::new(automata::of_regex(context, command)?),
        Command::Automaton(command) => Box::new(automata::of_automaton(context, command)?),
        Command::Grammar(command) => Box::new(grammar::run(context, command)?),
        Command::Transform(command) => Box::new(transform::run(context, command)?),
        Command::Table(command) => table::run(context, command)?,
        Command::Parse(command) => Box::new(parse::run(context, command)?),
        Command::Translate(command) => Box::new(translate::run(context, command)?),
        Command::ListLabs => Box::new(lab::list()),
        Command::Lab(command) => Box::new(lab::run(context, command)?),
        Command::ExportLab(command) => Box::new(lab::export(context, command)?),
        Command::Check(command) => Box::new(check::run(context, command)?),
        Command::ListLanguages => Box::new(language::Languages),
        Command::ShowLanguage(command) => language::run(context, command)?,
    })
}
