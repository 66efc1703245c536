//! The commands, each with its files and its own options.
//!
//! Each is made with `new`, from what it cannot do without. Its other fields start with the
//! defaults of the command line.

// Each command has a folder. There `request.rs` has the request and its options, and `mod.rs` has
// the work that it asks of the engines, its typed result, and the parts of that result.
mod automata;
mod bootstrap;
mod check;
mod compile;
mod exercise;
mod exported;
mod grade;
mod grammar;
mod grammar_options;
mod lab;
mod language;
mod lex;
mod parse;
mod run;
mod table;
mod transform;
mod translate;

pub use crate::line::Submission;
pub use crate::program::{
    Allocator, LanguageFiles, ProgramOptions, Target, TargetOptions, WhichLanguage,
};
pub use automata::request::{Automaton, Construction, Minimisation, Questions, Regex};
pub use bootstrap::request::Bootstrap;
pub use check::request::{Analysis, Check, Exercise, Requirement};
pub use compile::request::{Compile, Emit};
pub use complab_course::exercise::Topic;
pub use complab_irgen::{Jumps, Language, ParserKind, Passing, RunLimits, Scoping};
pub use complab_lexer::Syntax;
pub use complab_parser::{LrMethod, Method, Notation, ReadOptions, Spacing};
pub use exercise::request::MakeExercise;
pub use grade::request::Grade;
pub use grammar::request::Grammar;
pub use lab::request::{ExportLab, Lab};
pub use language::request::ShowLanguage;
pub use lex::request::Lex;
pub use parse::request::Parse;
pub use run::request::Run;
pub use table::request::Table;
pub use transform::request::Transform;
pub use translate::request::Translate;

use crate::context::Context;
use crate::failure::Outcome;
use crate::line::{Flag, Line};
use crate::present::Answer;
use complab_source::Diagnostic;
use std::io::Write;

/// One of complab's commands.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Command {
    /// `complab compile`
    Compile(Compile),
    /// `complab run`
    Run(Run),
    /// `complab lex`
    Lex(Lex),
    /// `complab regex`
    Regex(Regex),
    /// `complab automaton`
    Automaton(Automaton),
    /// `complab grammar`
    Grammar(Grammar),
    /// `complab transform`
    Transform(Transform),
    /// `complab table`
    Table(Table),
    /// `complab parse`
    Parse(Parse),
    /// `complab translate`
    Translate(Translate),
    /// `complab lab`, with no number.
    ListLabs,
    /// `complab lab N`
    Lab(Lab),
    /// `complab lab N --export FOLDER`
    ExportLab(ExportLab),
    /// `complab check`
    Check(Check),
    /// `complab language`, with no name.
    ListLanguages,
    /// `complab language NAME`
    ShowLanguage(ShowLanguage),
    /// `complab bootstrap`
    Bootstrap(Bootstrap),
    /// `complab exercise`
    MakeExercise(MakeExercise),
    /// `complab grade`
    Grade(Grade),
}

macro_rules! into_command {
    ($($name:ident),*) => {$(
        impl From<$name> for Command {
            fn from(command: $name) -> Command {
                Command::$name(command)
            }
        }
    )*};
}
into_command!(
    Compile,
    Run,
    Lex,
    Regex,
    Automaton,
    Grammar,
    Transform,
    Table,
    Parse,
    Translate,
    Lab,
    ExportLab,
    Check,
    ShowLanguage,
    Bootstrap,
    MakeExercise,
    Grade
);

/// Runs a command. Only `run` and very long assembly go to `out` while it works.
pub(crate) fn run(
    context: &mut Context,
    command: Command,
    out: &mut dyn Write,
) -> Outcome<Box<dyn Answer>> {
    Ok(match command {
        Command::Compile(command) => Box::new(compile::run(context, command, out)?),
        Command::Run(command) => Box::new(run::run(context, command, out)?),
        Command::Lex(command) => Box::new(lex::run(context, command)?),
        Command::Regex(command) => Box::new(automata::of_regex(context, command)?),
        Command::Automaton(command) => Box::new(automata::of_automaton(context, command)?),
        Command::Grammar(command) => grammar::run(context, command)?,
        Command::Transform(command) => Box::new(transform::run(context, command)?),
        Command::Table(command) => table::run(context, command)?,
        Command::Parse(command) => parse::run(context, command)?,
        Command::Translate(command) => Box::new(translate::run(context, command)?),
        Command::Bootstrap(command) => Box::new(bootstrap::run(context, command)?),
        Command::ListLabs => Box::new(lab::list()),
        Command::Lab(command) => Box::new(lab::run(context, command)?),
        Command::ExportLab(command) => Box::new(lab::export(context, command)?),
        Command::Check(command) => Box::new(check::run(context, command)?),
        Command::MakeExercise(command) => Box::new(exercise::run(context, command)?),
        Command::Grade(command) => Box::new(grade::run(context, command)?),
        Command::ListLanguages => Box::new(language::Languages),
        Command::ShowLanguage(command) => language::run(context, command)?,
    })
}

/// A command as it is typed after `complab`.
pub(crate) struct Subcommand {
    pub name: &'static str,
    /// Its line in the help.
    pub about: &'static str,
    pub examples: &'static [&'static str],
    /// What a terminal shows while it takes long.
    pub activity: &'static str,
    /// Declares its options, and makes the command from their values.
    pub from_line: fn(&mut Line) -> Result<Command, Diagnostic>,
}

impl Subcommand {
    /// The options that it declares.
    pub fn flags(&self) -> Vec<Flag> {
        let mut line = Line::default();
        (self.from_line)(&mut line).expect("an empty line has no file that could be missing");
        line.flags
    }
}

/// In the order of the help.
pub(crate) const SUBCOMMANDS: &[Subcommand] = &[
    compile::request::SUBCOMMAND,
    run::request::SUBCOMMAND,
    language::request::SUBCOMMAND,
    lex::request::SUBCOMMAND,
    automata::request::REGEX,
    automata::request::AUTOMATON,
    grammar::request::SUBCOMMAND,
    transform::request::SUBCOMMAND,
    table::request::SUBCOMMAND,
    parse::request::SUBCOMMAND,
    translate::request::SUBCOMMAND,
    bootstrap::request::SUBCOMMAND,
    lab::request::SUBCOMMAND,
    check::request::SUBCOMMAND,
    exercise::request::SUBCOMMAND,
    grade::request::SUBCOMMAND,
];
