//! `complab run`

use super::compile::Reading;
use crate::cli::Format;
use crate::progress::Hushing;
use crate::session::{Failure, Outcome, Session, Verdict};
use clap::Args;
use complab_irgen::{FreeNames, Pass, RunLimits, compile};
use complab_report::{Document, Listing, Table};
use complab_source::Limit;
use std::io::{self, BufReader, IsTerminal, LineWriter};

#[derive(Args)]
pub struct Arguments {
    /// The program, or - for standard input
    file: std::path::PathBuf,
    /// Optimise the three-address code first
    #[arg(short = 'O', long, alias = "optimize")]
    optimise: bool,
    #[command(flatten)]
    reading: Reading,
    /// The most instructions to execute
    #[arg(long, value_name = "N", default_value_t = RunLimits::default().max_steps, help_heading = "Limits")]
    max_steps: u64,
    /// The most calls in progress at once
    #[arg(long, value_name = "N", default_value_t = RunLimits::default().max_depth, help_heading = "Limits")]
    max_depth: usize,
    /// The most memory for variables and arrays, in MiB
    #[arg(long, value_name = "N", default_value_t = RunLimits::default().max_memory, help_heading = "Limits")]
    max_memory: usize,
}

/// Output that is kept in memory, and fails past a size.
struct Capped<'a> {
    bytes: &'a mut Vec<u8>,
    most: usize,
}

impl io::Write for Capped<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > self.most {
            Err(io::ErrorKind::OutOfMemory.into())
        } else {
            self.bytes.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn run(session: &mut Session, arguments: &Arguments) -> Outcome {
    let source = session.read(&arguments.file)?;
    let mut compilation = session.with(&source, |diagnostics| {
        compile(&source.text, arguments.reading.options(), diagnostics)
    });
    let Some(program) = compilation.program_mut() else { return Ok(Verdict::Refused) };
    if arguments.optimise {
        program.optimise(&Pass::ALL, FreeNames::Unset, None);
    }
    session.print_diagnostics();

    let mut limits = RunLimits::default();
    (limits.max_steps, limits.max_depth, limits.max_memory) =
        (arguments.max_steps, arguments.max_depth, arguments.max_memory);
    let (mut input, summary) =
        (BufReader::new(Hushing(io::stdin().lock())), session.options.summary);
    let (mut printed, mut direct) = (Vec::new(), None);
    let outcome = if summary {
        program.run(limits, &mut input, &mut io::sink())
    } else if session.format != Format::Text {
        let mut kept =
            Capped { bytes: &mut printed, most: arguments.max_memory.saturating_mul(1 << 20) / 4 };
        match program.run(limits, &mut input, &mut kept) {
            Err(_) => {
                return Err(Limit {
                    work: "the output kept for a report",
                    limit: kept.most as u64 >> 20,
                    unit: "MiB",
                    flag: "--max-memory",
                }
                .into());
            }
            outcome => outcome,
        }
    } else if session.options.output.is_none() && io::stdout().is_terminal() {
        program.run(limits, &mut input, &mut LineWriter::new(Hushing(io::stdout().lock())))
    } else {
        program.run(limits, &mut input, direct.insert(session.raw_output()?).writer())
    };
    let outcome = outcome.map_err(Failure::Output)?;
    let is_fine = outcome.error.is_none();
    outcome.error.into_iter().for_each(|error| session.report(&source, error.into()));
    let replaces_file = session.options.output.as_ref().is_some_and(|path| path.is_file());
    if let Some(output) = direct.filter(|_| is_fine || !replaces_file) {
        output.commit()?;
    } else if summary || session.format != Format::Text {
        if !is_fine {
            session.spare_output();
        }
        let printed = String::from_utf8_lossy(&printed);
        let document = || {
            let mut document = Document::new(format!("Running {}", source.name));
            if !summary {
                document.push(Listing::new(printed.lines().map(String::from)));
            }
            document.push(Table::facts([("instructions executed", outcome.steps.to_string())]));
            document
        };
        let json = |object: &mut crate::json::Object| {
            (!summary).then(|| object.set("output", &printed)).transpose()?;
            object.set("steps", outcome.steps)
        };
        session.answer(json, document)?;
    }
    Ok(Verdict::of(is_fine))
}
