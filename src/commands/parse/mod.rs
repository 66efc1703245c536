//! `complab parse`

mod engine;
mod rejection;
mod view;

pub use engine::{Engine, Method};
pub use view::Parsed;

use crate::input::Source;
use crate::session::{Outcome, Session, Verdict};
use crate::views::grammar::GrammarFile;
use clap::Args;
use complab_parser::{DEFAULT_MAX_STEPS, split_input};
use std::path::PathBuf;
use std::rc::Rc;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    grammar: GrammarFile,
    #[command(flatten)]
    input: Input,
    /// The parsing method [default: the simplest that fits]
    #[arg(long, help_heading = None)]
    method: Option<Method>,
    /// With ll1, go on after an error in panic mode, and report every error
    #[arg(long, help_heading = None)]
    recover: bool,
}

/// The sentence to parse.
#[derive(Args)]
#[command(next_help_heading = None)]
pub struct Input {
    /// The input, in quotes; - reads it from standard input
    #[arg(allow_hyphen_values = true, required_unless_present = "input_file")]
    input: Option<String>,
    /// Read the input from a file
    #[arg(long, value_name = "FILE", conflicts_with = "input")]
    input_file: Option<PathBuf>,
    /// The most steps of a parser or a translation
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_STEPS, help_heading = "Limits")]
    pub max_steps: usize,
}

impl Input {
    pub fn read(&self, session: &mut Session) -> Outcome<Rc<Source>> {
        session.argument("<input>", self.input.as_deref(), self.input_file.as_deref())
    }
}

pub fn run(session: &mut Session, arguments: &Arguments) -> Outcome {
    let loaded = arguments.grammar.load(session)?;
    let source = arguments.input.read(session)?;
    let engine = Engine::new(
        session,
        &loaded,
        arguments.method,
        arguments.recover,
        arguments.input.max_steps,
    )?;
    let tokens = split_input(loaded.grammar(), &source.text);
    let parsed =
        session.with(&source, |diagnostics| engine.parse(&source.text, &tokens, diagnostics))?;
    let document = || {
        let mut document = engine.document("Parsing with the grammar in");
        document.append(parsed.document(true));
        document
    };
    session.answer(|object| engine.json(object).and_then(|()| parsed.json(object)), document)?;
    Ok(Verdict::of(parsed.accepted()))
}
