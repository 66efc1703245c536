//! A small document model, and one writer for each output format. Nothing here knows about compilers.
//!
//! A [`Document`] holds iterators and closures, not finished text: a table of a million rows streams through its writer,
//! and a picture that the format does not show is never built. Every string is plain text, which each writer escapes.

mod document;
mod graph;
mod grid;
mod text;

pub use document::{Block, Document, Listing, Mark, Panel, Row, Stepper, Table, Tone, Tree, TreeNode};
pub use graph::{Direction, Edge, Graph, Node, Shape};
pub use grid::{Grid, GridRow};

use std::io;

/// An output format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Plain text for a terminal.
    Text,
}

/// The reader's choices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The columns of the terminal. A wider [`Grid`] is written row by row.
    pub width: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Settings { width: 160 }
    }
}

/// Writes `document` in `format`.
pub fn write(document: Document, format: Format, settings: &Settings, out: &mut dyn io::Write) -> io::Result<()> {
    match format {
        Format::Text => text::write(document, settings, out),
    }
}
