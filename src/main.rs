//! The command line: read the input, call a library, and describe the result as a document or as
//! JSON.

mod cli;
mod commands;
mod input;
mod json;
mod output;
mod progress;
mod render;
mod session;
mod views;

use clap::Parser;
use cli::{Cli, Command};
use session::Session;
use std::process::ExitCode;

fn main() -> ExitCode {
    let Cli { command, common } = Cli::parse();
    let mut session = Session::new(common);
    progress::begin(command.activity());
    let outcome = session.check_output().and_then(|()| match command {
        Command::Compile(arguments) => commands::compile::run(&mut session, &arguments),
        Command::Run(arguments) => commands::run::run(&mut session, &arguments),
        Command::Lex(arguments) => commands::lex::run(&mut session, &arguments),
        Command::Regex(arguments) => commands::automata::regex(&mut session, &arguments),
        Command::Automaton(arguments) => commands::automata::automaton(&mut session, &arguments),
        Command::Grammar(arguments) => commands::grammar::run(&mut session, &arguments),
        Command::Transform(arguments) => commands::transform::run(&mut session, &arguments),
        Command::Table(arguments) => commands::table::run(&mut session, &arguments),
        Command::Parse(arguments) => commands::parse::run(&mut session, &arguments),
        Command::Translate(arguments) => commands::translate::run(&mut session, &arguments),
        Command::Lab(arguments) => commands::lab::run(&mut session, &arguments),
        Command::Check(arguments) => commands::check::run(&mut session, &arguments),
        Command::Completions { shell } => commands::completions::run(&mut session, shell),
    });
    let code = session.finish(outcome);
    progress::end();
    code
}
