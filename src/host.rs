//! The little that a command may need from its front end while it works.

use crate::{File, Messages};
use complab_irgen::FileSystem;
use complab_source::Diagnostic;
use std::io::{BufRead, Write};

type ShowMessages = Box<dyn FnMut(&Messages)>;

/// A front end that takes part while a command works, as a terminal does. See
/// [`answer_with`](crate::answer_with).
pub trait Host {
    /// The standard input of a program that `run` executes. It comes after
    /// [`Run::input`](crate::command::Run::input).
    fn input(&mut self) -> &mut dyn BufRead;

    /// Shows the warnings about a program, just before the program starts. The response does not
    /// repeat them.
    fn show(&mut self, messages: &Messages);

    /// Keeps the files that a command made. An error ends the command.
    fn save(&mut self, files: &[File]) -> Result<(), Diagnostic>;

    /// The file that `#include` means by `wanted` in the file called `from`, if there is one. An
    /// error says why it may not be read. The request's own headers are searched first.
    fn include(&mut self, _wanted: &str, _from: &str) -> Result<Option<File>, String> {
        Ok(None)
    }

    /// The files that a running program can open. With `None`, it has those of
    /// [`Run::files`](crate::command::Run::files).
    fn file_system(&mut self) -> Option<Box<dyn FileSystem>> {
        None
    }

    /// The standard error of a running program. With `None`, it is kept for the result.
    fn error_output(&mut self) -> Option<Box<dyn Write>> {
        None
    }

    /// Whether a person types the standard input. A lex scanner then reads one line at a time.
    fn input_is_typed(&mut self) -> bool {
        false
    }

    /// Whether a running program reads `\r\n` as `\n`, and writes it so to its files, as on Windows.
    fn has_text_mode(&mut self) -> bool {
        false
    }

    /// Says that `done` of the `total` parts of a long job are finished.
    fn progress(&mut self, _done: usize, _total: usize) {}

    /// Shows a message while a program runs, such as a syntax error that its parser has found. With
    /// `None`, such messages wait for the response.
    fn message_output(&mut self) -> Option<ShowMessages> {
        None
    }
}
