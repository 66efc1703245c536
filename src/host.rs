//! The little that a command may need from its front end while it works.

use crate::{File, Messages};
use complab_source::Diagnostic;
use std::io::BufRead;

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
}
