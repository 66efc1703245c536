//! What a command has at hand while it works: the options, the log, and the front end.

use crate::failure::{Failure, Outcome};
use crate::log::Log;
use crate::options::Detail;
use crate::{File, Host, Options, Source};
use complab_source::{Diagnostic, Diagnostics};
use std::sync::Arc;

type Decode = fn(File, Option<&str>) -> Result<(Source, Option<Diagnostic>), Diagnostic>;

pub(crate) struct Context<'a> {
    pub options: Options,
    pub detail: Detail,
    pub log: Log,
    pub host: Option<&'a mut dyn Host>,
    /// The files that the command made, if there is no host to take them.
    pub files: Vec<File>,
    /// What a program that was run has given to `exit`.
    pub exit_status: Option<u8>,
    /// The name of the language that a program was read in.
    pub language: Option<String>,
    /// For a record: texts that are not among the request's files, each with its heading.
    pub given: Vec<(&'static str, Vec<u8>)>,
}

impl<'a> Context<'a> {
    pub fn new(options: Options, host: Option<&'a mut dyn Host>) -> Self {
        Context {
            detail: options.detail(),
            options,
            log: Log::default(),
            host,
            files: Vec::new(),
            exit_status: None,
            language: None,
            given: Vec::new(),
        }
    }

    pub fn decode(&mut self, file: File) -> Outcome<Arc<Source>> {
        self.decode_with(file, File::decode)
    }

    /// For the input of a program, in which a fence of Markdown is text like any other.
    pub fn decode_data(&mut self, file: File) -> Outcome<Arc<Source>> {
        self.decode_with(file, File::decode_whole)
    }

    fn decode_with(&mut self, file: File, decode: Decode) -> Outcome<Arc<Source>> {
        let most_bytes = self.options.max_input.saturating_mul(1 << 20);
        if !file.is_typed() && file.bytes().len() as u64 > most_bytes {
            return Err(self.options.input_too_large().into());
        }
        let (source, note) = decode(file, self.options.encoding.as_deref())?;
        // A span counts bytes in 32 bits.
        if source.text().len() >= u32::MAX as usize {
            return Err(self.options.input_too_large().into());
        }
        let source = Arc::new(source);
        if let Some(note) = note {
            self.report(&source, note);
        }
        Ok(source)
    }

    /// Logs a diagnostic about `source`.
    pub fn report(&mut self, source: &Arc<Source>, diagnostic: Diagnostic) {
        self.log.add(Some(source), diagnostic.into());
    }

    /// Runs a stage on `source`, and logs its diagnostics.
    pub fn run_stage<T>(
        &mut self,
        source: &Arc<Source>,
        stage: impl FnOnce(&mut Diagnostics) -> T,
    ) -> T {
        let mut diagnostics = Diagnostics::default();
        let result = stage(&mut diagnostics);
        self.log.add(Some(source), diagnostics);
        result
    }

    /// Runs a reader on `source`, and fails if it gives nothing.
    pub fn run_reader<T>(
        &mut self,
        source: &Arc<Source>,
        reader: impl FnOnce(&mut Diagnostics) -> Option<T>,
    ) -> Outcome<T> {
        self.run_stage(source, reader).ok_or(Failure::Malformed)
    }

    /// Logs an error about `source`, and gives the failure to end the command with.
    pub fn malformed(&mut self, source: &Arc<Source>, error: Diagnostic) -> Failure {
        self.report(source, error);
        Failure::Malformed
    }
}
