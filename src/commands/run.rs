//! `complab run`

use crate::command::Run;
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::folder::Folder;
use crate::present::{Answer, Out};
use crate::{Format, Source, Status, program};
use complab_irgen::{Environment, FreeNames, Pass};
use complab_report::{Listing, Table};
use complab_source::{Diagnostics, Limit};
use std::io::{self, BufRead, Read, Write};
use std::sync::Arc;

pub(super) struct Ran {
    source: Arc<Source>,
    output: Output,
    /// What it wrote to standard error, if that was not shown at once.
    error_output: String,
    steps: u64,
    /// `None` after a run-time error.
    exit_status: Option<u8>,
}

/// What became of the program's output.
enum Output {
    /// It was written as the program ran, and is the whole result.
    Streamed,
    /// It was kept for a report.
    Kept(String),
    /// A summary does not show it.
    Dropped,
}

pub(super) fn run(context: &mut Context, command: Run, out: &mut dyn Write) -> Outcome<Ran> {
    let source = context.decode(command.program)?;
    let options = command.reading.for_compiler();
    let mut compilation = program::compile(context, &source, command.reading, options)?;
    let program = compilation.program_mut().ok_or(Failure::Refused)?;
    if command.optimise {
        program.optimise(&Pass::ALL, FreeNames::Unset, None);
    }

    let (limits, is_summary) = (command.limits, context.detail.summary);
    let is_streamed = context.options.format == Format::Text && !is_summary;
    let mut input: Box<dyn BufRead> = Box::new(command.input.as_slice());
    let (mut own_files, mut own_errors) = (None, None);
    if let Some(host) = &mut context.host {
        host.show(&context.log.take_new(context.options.max_diagnostics));
        own_files = host.file_system();
        own_errors = if is_streamed { host.error_output() } else { None };
        input = Box::new(input.chain(host.input()));
    }
    let mut folder = Folder::new(&command.files);
    let (mut kept, mut kept_errors, mut sink) =
        (KeptOutput::new(limits.max_memory), KeptOutput::new(limits.max_memory), io::sink());
    let output: &mut dyn Write = if is_streamed {
        out
    } else if is_summary {
        &mut sink
    } else {
        &mut kept
    };

    let mut environment = Environment::new(&mut input, output);
    environment.arguments = [vec![source.name().into()], command.arguments].concat();
    environment.files = Some(match &mut own_files {
        Some(files) => &mut **files,
        None => &mut folder,
    });
    environment.errors = Some(match &mut own_errors {
        Some(errors) => errors,
        None => &mut kept_errors,
    });
    let outcome = match program.run_in(limits, environment) {
        Err(error) if error.kind() == io::ErrorKind::OutOfMemory => {
            return Err(kept.limit().into());
        }
        outcome => outcome?,
    };
    drop(input);

    let mut diagnostics = Diagnostics::default();
    for diagnostic in outcome.warnings.into_iter().chain(outcome.error) {
        diagnostics.push(diagnostic);
    }
    program::report(context, &source, &compilation, diagnostics);
    context.files = folder.written();
    context.exit_status = outcome.exit_status;
    let output = if is_streamed {
        Output::Streamed
    } else if is_summary {
        Output::Dropped
    } else {
        Output::Kept(kept.text())
    };
    Ok(Ran {
        source,
        output,
        error_output: kept_errors.text(),
        steps: outcome.steps,
        exit_status: outcome.exit_status,
    })
}

impl Answer for Ran {
    fn title(&self) -> String {
        format!("Running {}", self.source.name())
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        match (&self.output, &mut *out) {
            (Output::Streamed, _) => return,
            (Output::Dropped, _) => {}
            (Output::Kept(text), Out::Json(json)) => json.set("output", text),
            (Output::Kept(text), Out::Document(document)) => {
                document.push(Listing::new(text.lines().map(String::from)));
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

/// Output that is kept in memory, and fails past a size.
struct KeptOutput {
    bytes: Vec<u8>,
    most: usize,
}

impl KeptOutput {
    /// It may take a quarter of the program's memory, since a report copies it a few times.
    fn new(max_memory: usize) -> KeptOutput {
        KeptOutput { bytes: Vec::new(), most: max_memory.saturating_mul(1 << 20) / 4 }
    }

    fn limit(&self) -> Limit {
        Limit {
            work: "the output kept for a report",
            limit: self.most as u64 >> 20,
            unit: "MiB",
            flag: "--max-memory",
        }
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into()
    }
}

impl Write for KeptOutput {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > self.most {
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
