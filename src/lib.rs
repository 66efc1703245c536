//! complab as a library: a [`Request`] goes in, and its result comes out.
//!
//! A request holds a command, its options, and its files as bytes. [`answer`] writes the result to
//! any writer, and returns the diagnostics and a status. It reads no file, environment variable,
//! terminal or clock, so the same request always gives the same bytes. The `complab` program is one
//! user of this library.
//!
//! ```
//! use complab::command::{Compile, Emit};
//! use complab::{File, Request, Status, answer};
//!
//! let mut compile = Compile::new(File::new("sample.txt", "a = b * c + d"));
//! compile.emit = vec![Emit::Postfix];
//!
//! let mut result = Vec::new();
//! let response = answer(Request::new(compile), &mut result);
//!
//! assert_eq!(response.status, Status::Answered);
//! assert_eq!(String::from_utf8(result).unwrap(), "a b c * d + =\n");
//! ```
//!
//! To use the algorithms themselves, see the crates `complab-lexer`, `complab-parser` and
//! `complab-irgen`.

// `clippy.toml` lists the types that would reach the machine.
#![deny(clippy::disallowed_types)]
// Each command declares its options, but only the front ends ask for them.
#![cfg_attr(not(feature = "workbench"), allow(dead_code, unused_imports))]

mod answer;
#[cfg(feature = "workbench")]
mod arguments;
pub mod command;
mod context;
mod failure;
mod file;
mod folder;
mod host;
mod json;
mod line;
mod loaded;
mod log;
mod options;
mod present;
mod program;
mod record;
mod response;
mod views;
#[cfg(feature = "workbench")]
mod workbench;

pub use answer::{Request, answer, answer_with, refuse};
pub use complab_irgen::{FileError, FileSystem, OpenFile, OpenMode};
pub use complab_source::{Code, Diagnostic, Position, Severity, Span};
pub use file::{File, LongText, Source};
pub use host::Host;
pub use options::{Format, Options};
pub use response::{Message, Messages, Response, Status, Written};

/// For complab's own front ends. It may change in any release.
#[cfg(feature = "workbench")]
#[doc(hidden)]
pub mod internal {
    pub use crate::arguments::{Call, common_options, definition};
    pub use crate::line::{Access, Inputs};
    pub use crate::options::Common;
    pub use crate::workbench::{answer_page, failure_for_page, page};
}

// Runs the example in the manual as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
