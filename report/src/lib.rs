//! A small document model, and one writer for each output format. Nothing here knows about
//! compilers.
//!
//! A [`Document`] holds iterators and closures, not finished text: a table of a million rows
//! streams through its writer, and a picture that the format does not show is never built. Every
//! string is plain text, which each writer escapes.
//!
//! ```
//! use complab_report::{Document, Format, Settings, Table, write};
//!
//! let mut document = Document::new("Sets");
//! let rows = [["E".to_string(), "id".to_string()]];
//! document.heading("FIRST").push(Table::new(&["Nonterminal", "Set"], rows));
//!
//! let mut page = Vec::new();
//! write(document, Format::Markdown, &Settings::default(), &mut page).unwrap();
//! assert!(String::from_utf8(page).unwrap().contains("| E | id |"));
//! ```

mod document;
mod film;
mod graph;
mod grid;
mod html;
mod latex;
mod markdown;
mod picture;
mod sketch;
mod table;
mod text;
mod tree;
mod visible;

pub use document::{Block, Document, Listing, Panel, Stepper};
pub use graph::{Direction, Edge, Graph, Node, Shape};
pub use grid::{Grid, GridRow};
pub use table::{Mark, Row, Table, Tone};
pub use tree::{Tree, TreeNode};

use std::io;

/// What complab's own crates need for a running program and for the workbench. It is no part of
/// the API, and may change.
#[doc(hidden)]
pub mod internal {
    pub use crate::film::{Accent, Arrow, ArrowKind, Card, CardCell, CardRow, Film, Look};
    pub use crate::html::{SHARED_SCRIPTS, SHARED_STYLE, as_one_script};
    pub use crate::sketch::{Print, Sketch};
}

/// An output format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Plain text for a terminal.
    Text,
    /// Markdown for GitHub, with Mermaid graphs.
    Markdown,
    /// A document for pdflatex, with TikZ figures.
    Latex,
    /// A page in one file.
    Html,
    /// One picture, for Graphviz.
    Dot,
    /// One picture.
    Svg,
}

/// The reader's choices.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// The columns of the terminal. A wider [`Grid`] is written row by row.
    pub width: usize,
    /// The name of the picture that a picture format shows, in place of the main one.
    pub picture: Option<String>,
    /// The name or number of a node, to draw only its neighbourhood.
    pub around: Option<String>,
    /// The most nodes in a picture.
    pub max_nodes: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Settings { width: 160, picture: None, around: None, max_nodes: 300 }
    }
}

/// Why a document was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The output failed.
    #[error(transparent)]
    Output(#[from] io::Error),
    /// The picture is past a limit, which the message names.
    #[error("{0}")]
    TooLarge(String),
    /// [`Settings::picture`] names none of the document's pictures.
    #[error("there is no picture `{wanted}`")]
    NoSuchPicture {
        /// The name that was asked for.
        wanted: String,
        /// The names that there are.
        names: Vec<String>,
    },
    /// [`Settings::around`] names no node of the picture.
    #[error("{} has no node `{wanted}`", picture_or_result(picture.as_deref()))]
    NoSuchNode {
        /// The picture's name, in a format that shows one.
        picture: Option<String>,
        /// The node that was asked for.
        wanted: String,
    },
}

/// Writes `document` in `format`.
pub fn write(
    mut document: Document,
    format: Format,
    settings: &Settings,
    out: &mut dyn io::Write,
) -> Result<(), Error> {
    if matches!(format, Format::Markdown | Format::Latex | Format::Html) {
        picture::check_around(&mut document, settings)?;
    }
    match format {
        Format::Text => text::write(document, settings, out)?,
        Format::Markdown => markdown::write(document, settings, out)?,
        Format::Latex => latex::write(document, settings, out)?,
        Format::Html => html::write(document, settings, out)?,
        Format::Dot => picture::dot::write(&picture::chosen(document, settings)?, out)?,
        Format::Svg => {
            if let Some(film) = document.film(settings.picture.as_deref()) {
                return Ok(out.write_all(film::svg::of_last_scene(film).0.as_bytes())?);
            }
            let drawing = picture::Drawing::new(&picture::chosen(document, settings)?, settings)?;
            out.write_all(picture::svg::markup(&drawing, true).0.as_bytes())?;
        }
    }
    Ok(())
}

fn picture_or_result(picture: Option<&str>) -> String {
    match picture {
        Some(name) => format!("the picture `{name}`"),
        None => "the result".into(),
    }
}
