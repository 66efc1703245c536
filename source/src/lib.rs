//! What every stage of complab shares: decoded text, positions in it, diagnostics, and flat
//! storage.
//!
//! Text is UTF-8 with `\n` line ends and no NUL, and shorter than 4 GiB, so a byte offset fits a
//! `u32`.
//!
//! ```
//! use complab_source::{Code, Diagnostic, LineIndex, Position, Span, decode};
//!
//! // A file as Windows saves it, with a byte-order mark and CR LF.
//! let text = decode(b"\xef\xbb\xbfa = 1;\r\nb = @;\r\n".to_vec()).unwrap().text;
//! assert_eq!(text, "a = 1;\nb = @;\n");
//!
//! let error = Diagnostic::new(Code::StrayCharacter, Span::new(11, 12), "stray `@`");
//! let position = LineIndex::new(&text).position(&text, error.span.unwrap().start);
//! assert_eq!(position, Position { line: 2, column: 5 });
//! ```

mod code;
mod code_page;
mod decode;
mod diagnostic;
mod folded;
#[doc(hidden)]
pub mod internal;
mod lines;
mod lists;
mod span;
mod typography;

pub use code::{Code, Severity};
pub use decode::{DecodeError, Decoded, decode, decode_as};
pub use diagnostic::{Diagnostic, Diagnostics, Limit};
pub use lines::{LineIndex, Position};
pub use span::Span;

// Plumbing between complab's crates, which keeps working.
#[doc(hidden)]
pub use {
    folded::Folded,
    lines::lines,
    lists::{ListSet, Lists},
    typography::{as_typed, counted, excerpt, fold, is_ruling, joined, without_number},
};
