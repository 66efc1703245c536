//! `complab run`

mod kept_output;
mod lex_yacc;
mod surroundings;

use crate::command::Run;
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::present::{Answer, Out};
use crate::{Source, Status, program, views};
use complab_irgen::{FreeNames, Pass};
use complab_lexyacc::internal::Working;
use complab_report::{Listing, Table};
use complab_source::Diagnostics;
use std::io::Write;
use std::sync::Arc;
use surroundings::{Output, Surroundings};

pub(super) struct Ran {
    source: Arc<Source>,
    output: Output,
    /// What it wrote to standard error, if that was not shown at once.
    error_output: String,
    steps: u64,
    /// `None` after a run-time error.
    exit_status: Option<u8>,
    /// The steps of a lex and yacc program, and whether they were asked for. A page has them anyway.
    working: Option<(Working, bool)>,
}

pub(super) fn run(context: &mut Context, command: Run, out: &mut dyn Write) -> Outcome<Ran> {
    let Run { program: first, mut reading, optimise, input, arguments, files, limits } = command;
    let first = context.decode(first)?;
    let sources = program::decode_all(context, &first, &mut reading)?;
    let arguments = [vec![first.name().into()], arguments].concat();
    let surroundings = Surroundings { input, arguments, files, limits, keeps_output: false };
    if program::lex_or_yacc_file(&sources, &reading).is_some() {
        return lex_yacc::run(context, &sources, &reading, optimise, surroundings, out);
    }

    let options = reading.for_compiler();
    let mut compilation = program::compile_decoded(context, &sources, reading, options)?;
    let program = compilation.program_mut().ok_or(Failure::Refused)?;
    if optimise {
        program.optimise(&Pass::ALL, FreeNames::Unset, None);
    }
    let (outcome, output, error_output) =
        surroundings.run(context, out, |environment| program.run_in(limits, environment))?;

    let mut diagnostics = Diagnostics::default();
    for diagnostic in outcome.warnings.into_iter().chain(outcome.error) {
        diagnostics.push(diagnostic);
    }
    program::report(context, &first, &compilation, diagnostics);
    let (steps, exit_status) = (outcome.steps, outcome.exit_status);
    context.exit_status = exit_status;
    Ok(Ran { source: first, output, error_output, steps, exit_status, working: None })
}

impl Answer for Ran {
    fn title(&self) -> String {
        format!("Running {}", self.source.name())
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        if let (Some((working, is_wanted)), Output::Kept(output)) = (&self.working, &self.output) {
            views::lex_yacc::present(out, working, output, *is_wanted);
            out.heading("Output");
        }
        match (&self.output, &mut *out) {
            (Output::Streamed, _) => return,
            (Output::Dropped, _) => {}
            (Output::Kept(bytes), Out::Json(json)) => {
                json.set("output", String::from_utf8_lossy(bytes));
            }
            (Output::Kept(bytes), Out::Document(document)) => {
                document.push(Listing::written_by(|page| {
                    for line in String::from_utf8_lossy(bytes).lines() {
                        writeln!(page, "{line}")?;
                    }
                    Ok(())
                }));
            }
        }
        match out {
            Out::Json(json) => {
                json.set("steps", self.steps);
                json.set("exit_status", self.exit_status);
                json.set("error_output", &self.error_output);
            }
            Out::Document(document) => {
                if !self.error_output.is_empty() && matches!(self.output, Output::Kept(_)) {
                    document
                        .heading("Standard error")
                        .push(Listing::new(self.error_output.lines().map(String::from)));
                }
                let mut facts = vec![("instructions executed", self.steps.to_string())];
                if let Some(status @ 1..) = self.exit_status {
                    facts.push(("exit status", status.to_string()));
                }
                document.push(Table::facts(facts));
            }
        }
    }

    fn status(&self) -> Status {
        Status::answered_if(self.exit_status.is_some())
    }

    fn is_whole(&self) -> bool {
        self.exit_status.is_some()
    }
}
