//! The commands, each with its files and its own options.
//!
//! Each is made with `new`, from what it cannot do without. Its other fields start with the
//! defaults of the command line.

mod automata;
mod course;
mod grammars;
mod languages;
mod programs;

pub use automata::{Automaton, Lex, Questions, Regex};
pub use complab_irgen::{Jumps, Language, ParserKind, RunLimits};
pub use complab_lexer::Syntax;
pub use complab_parser::{LrMethod, Method, Notation, ReadOptions, Spacing};
pub use course::{Check, Exercise, ExportLab, Lab};
pub use grammars::{Grammar, Parse, Table, Transform, Translate};
pub use languages::{LanguageFiles, ShowLanguage, WhichLanguage};
pub use programs::{Compile, Emit, ProgramOptions, Run};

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
    ShowLanguage
);
