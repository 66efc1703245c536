//! What every stage of complab shares: decoded text, positions in it, diagnostics, and flat
//! storage.
//!
//! Text is UTF-8 with `\n` line ends and no NUL, and shorter than 4 GiB, so a byte offset fits a
//! `u32`.

mod code;
mod decode;
mod diagnostic;
mod folded;
mod lines;
mod lists;
mod span;
mod typography;

pub use code::Code;
pub use decode::{DecodeError, Decoded, decode};
pub use diagnostic::{Diagnostic, Diagnostics, Limit, Severity};
pub use folded::Folded;
pub use lines::{LineIndex, Position, lines};
pub use lists::{ListSet, Lists};
pub use span::Span;
pub use typography::{as_typed, counted, excerpt, fold, is_ruling, joined, without_number};
