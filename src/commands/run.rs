//! `complab run`

use crate::command::Run;
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::present::{Answer, Out};
use crate::{Format, Source, Status};
use complab_irgen::{FreeNames, Pass, compile};
use complab_report::{Listing, Table};
use complab_source::Limit;
use std::io::{self, BufRead, Read, Write};
use std::sync::Arc;

pub(super) struct Ran {
    source: Arc<Source>,
    output: Output,
    steps: u64,
    has_error: bool,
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
    let mut compilation =
        context.run_stage(&source, |diagnostics| compile(source.text(), options, diagnostics));
    let program = compilation.program_mut().ok_or(Failure::Refused)?;
    if command.optimise {
        program.optimise(&Pass::ALL, FreeNames::Unset, None);
    }

    let mut input: Box<dyn BufRead> = Box::new(command.input.as_slice());
    if let Some(host) = &mut context.host {
        host.show(&context.log.take_new(context.options.max_diagnostics));
        input = Box::new(input.chain(host.input()));
    }
    let limits = command.limits;
    let (outcome, output) = if context.detail.summary {
        (program.run(limits, &mut input, &mut io::sink())?, Output::Dropped)
    } else if context.options.format == Format::Text {
        (program.run(limits, &mut input, out)?, Output::Streamed)
    } else {
        let mut kept = KeptOutput::new(limits.max_memory);
        match program.run(limits, &mut input, &mut kept) {
            Ok(outcome) => (outcome, Output::Kept(String::from_utf8_lossy(&kept.bytes).into())),
            Err(error) if error.kind() == io::ErrorKind::OutOfMemory => {
                return Err(kept.limit().into());
            }
            Err(error) => return Err(error.into()),
        }
    };
    drop(input);

    let has_error = outcome.error.is_some();
    if let Some(error) = outcome.error {
        context.report(&source, error);
    }
    Ok(Ran { source, output, steps: outcome.steps, has_error })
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
            Out::Json(json) => json.set("steps", self.steps),
            Out::Document(document) => {
                document.push(Table::facts([("instructions executed", self.steps.to_string())]));
            }
        }
    }

    fn status(&self) -> Status {
        Status::answered_if(!self.has_error)
    }

    fn is_whole(&self) -> bool {
        !self.has_error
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
