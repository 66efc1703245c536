//! The input, the output and the files of a running program.

use super::kept_output::KeptOutput;
use crate::context::Context;
use crate::failure::Outcome;
use crate::folder::Folder;
use crate::{File, Format};
use complab_irgen::{Environment, RunLimits};
use std::io::{self, BufRead, BufReader, Read, Write};

/// What the request gives to a program. The front end may add to it.
pub(super) struct Surroundings {
    pub input: Vec<u8>,
    /// The file that the input comes from. With one, the front end adds nothing to it.
    pub input_name: Option<String>,
    pub arguments: Vec<String>,
    pub files: Vec<File>,
    pub limits: RunLimits,
    pub keeps_going: bool,
    /// Whether the result needs the output even in text.
    pub keeps_output: bool,
}

/// What became of the program's output.
pub(super) enum Output {
    /// It was written as the program ran, and is the whole result.
    Streamed,
    /// It was kept for a report.
    Kept(Vec<u8>),
    /// A summary does not show it.
    Dropped,
}

impl Surroundings {
    /// Shows the diagnostics so far, and calls `execute`. Also gives the program's output, and what
    /// it wrote to standard error if that was not shown at once.
    pub fn run<T>(
        self,
        context: &mut Context,
        out: &mut dyn Write,
        execute: impl FnOnce(Environment) -> io::Result<T>,
    ) -> Outcome<(T, Output, String)> {
        let is_summary = context.detail.summary;
        let is_text = context.options.format == Format::Text && !is_summary;
        let is_streamed = context.options.may_stream() && !is_summary && !self.keeps_output;
        let mut input_read = Vec::new();
        let mut input: Box<dyn BufRead> = Box::new(self.input.as_slice());
        let (mut own_files, mut own_errors) = (None, None);
        let (mut is_typed, mut has_text_mode) = (false, false);
        if let Some(host) = &mut context.host {
            host.show(&context.log.take_new(context.options.max_diagnostics));
            own_files = host.file_system();
            own_errors = if is_text { host.error_output() } else { None };
            has_text_mode = host.has_text_mode();
            if self.input_name.is_none() {
                is_typed = host.input_is_typed();
                input = Box::new(input.chain(host.input()));
            }
        }
        if context.options.record {
            input = Box::new(BufReader::new(Copying { input, copy: &mut input_read }));
        }
        let mut folder = Folder::new(&self.files);
        let mut kept = KeptOutput::new(self.limits.max_memory);
        let (mut kept_errors, mut sink) = (KeptOutput::new(self.limits.max_memory), io::sink());
        let output: &mut dyn Write = if is_streamed {
            out
        } else if is_summary {
            &mut sink
        } else {
            // A person who types the input must see the prompts.
            if is_text && is_typed {
                kept.echo = Some(out);
            }
            &mut kept
        };

        let mut environment = Environment::new(&mut input, output);
        environment.input_name = self.input_name.unwrap_or(environment.input_name);
        environment.is_typed = is_typed;
        environment.has_text_mode = has_text_mode;
        environment.keeps_going = self.keeps_going;
        environment.arguments = self.arguments;
        environment.files = Some(match &mut own_files {
            Some(files) => &mut **files,
            None => &mut folder,
        });
        environment.errors = Some(match &mut own_errors {
            Some(errors) => errors,
            None => &mut kept_errors,
        });
        let outcome = match execute(environment) {
            Err(error) if error.kind() == io::ErrorKind::OutOfMemory => {
                return Err(kept_errors.limit().into());
            }
            outcome => outcome?,
        };
        drop(input);

        context.given.push(("Input", input_read));
        context.files = folder.written();
        let output = if is_streamed {
            Output::Streamed
        } else if is_summary {
            Output::Dropped
        } else {
            Output::Kept(kept.bytes)
        };
        Ok((outcome, output, String::from_utf8_lossy(&kept_errors.bytes).into()))
    }
}

/// An input that keeps the start of what is read from it.
struct Copying<'a, R> {
    input: R,
    copy: &'a mut Vec<u8>,
}

impl<R: Read> Read for Copying<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        const MOST_KEPT: usize = 1 << 20;
        let count = self.input.read(buffer)?;
        if self.copy.len() < MOST_KEPT {
            self.copy.extend(&buffer[..count]);
        }
        Ok(count)
    }
}
