//! A request's files, before and after decoding.

use crate::failure::usage_error;
use complab_source::internal::parts::unfenced;
use complab_source::{
    Code, DecodeError, Decoded, Diagnostic, LineIndex, Position, Span, decode, decode_as, excerpt,
};
use std::borrow::Cow;
use std::fmt::Debug;
use std::io;
use std::panic::RefUnwindSafe;
use std::sync::OnceLock;

/// An input of a request.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct File {
    name: String,
    contents: Contents,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Contents {
    Saved(Vec<u8>),
    Typed(String),
}

impl File {
    /// A file as an editor saved it, in any encoding that complab reads. Messages call it `name`.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> File {
        File { name: name.into(), contents: Contents::Saved(bytes.into()) }
    }

    /// Text that was typed in place of a file, such as a regular expression. It is taken exactly as
    /// it is.
    pub fn typed(name: impl Into<String>, text: impl Into<String>) -> File {
        File { name: name.into(), contents: Contents::Typed(text.into()) }
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The file's contents.
    pub fn bytes(&self) -> &[u8] {
        match &self.contents {
            Contents::Saved(bytes) => bytes,
            Contents::Typed(text) => text.as_bytes(),
        }
    }

    /// Gives the file, and leaves an empty one of the same name.
    pub(crate) fn take(&mut self) -> File {
        std::mem::replace(self, File::new(&self.name, []))
    }

    pub(crate) fn is_typed(&self) -> bool {
        matches!(self.contents, Contents::Typed(_))
    }

    /// The text, with a note if its encoding had to be guessed. A saved file that is one fenced
    /// block of Markdown loses its fence.
    pub(crate) fn decode(
        self,
        encoding: Option<&str>,
    ) -> Result<(Source, Option<Diagnostic>), Diagnostic> {
        let is_typed = self.is_typed();
        let (mut source, note) = self.decode_whole(encoding)?;
        if !is_typed && let Cow::Owned(inside) = unfenced(&source.text) {
            source.text = inside;
        }
        Ok((source, note))
    }

    /// The same, with any fence.
    pub(crate) fn decode_whole(
        self,
        encoding: Option<&str>,
    ) -> Result<(Source, Option<Diagnostic>), Diagnostic> {
        let unreadable = |error: DecodeError| {
            if error == DecodeError::UnknownEncoding {
                let name = excerpt(encoding.unwrap_or_default());
                return usage_error(format!("`{name}` is not the name of an encoding"))
                    .help("some names are utf-8, windows-1251, windows-1253, gbk and shift_jis");
            }
            Diagnostic::new(Code::Unreadable, None, format!("cannot read `{}`: {error}", self.name))
                .help("save it as plain text in UTF-8")
        };
        let decoded = match (self.contents, encoding) {
            (Contents::Typed(text), _) if text.contains('\0') => Err(DecodeError::Binary),
            (Contents::Typed(text), _) => return Ok((Source::new(self.name, text), None)),
            (Contents::Saved(bytes), Some(encoding)) => decode_as(bytes, encoding),
            (Contents::Saved(bytes), None) => decode(bytes),
        };
        let Decoded { text, guessed_code_page, encoding, .. } = decoded.map_err(unreadable)?;
        let note = guessed_code_page.then(|| code_page_note(&text, encoding));
        Ok((Source::new(self.name, text), note))
    }
}

/// A long input that a command reads by itself, so that it need not be in memory all at once. See
/// [`Lex::long_text`](crate::command::Lex::long_text).
pub trait LongText: Debug + Send + Sync + RefUnwindSafe {
    /// How many bytes it has.
    fn length(&self) -> u64;

    /// A reader of its bytes from `offset` on. Two threads may each have one.
    fn open_at(&self, offset: u64) -> io::Result<Box<dyn io::Read>>;

    /// All of it, for a command that cannot do with a piece at a time.
    fn whole(&self) -> Result<File, Diagnostic>;
}

fn code_page_note(text: &str, encoding: &str) -> Diagnostic {
    let first_guess = text.char_indices().find(|(_, c)| !c.is_ascii());
    let span = first_guess.map(|(at, c)| Span::new(at, at + c.len_utf8()));
    let encoding = encoding.replace("windows", "Windows");
    let help = "if this character is not what you typed, \
        save the file as UTF-8 or name its encoding with `--encoding`";
    let message = format!("the file is not UTF-8, so it was read as {encoding}");
    Diagnostic::new(Code::CodePage, span, message).help(help)
}

/// A decoded input. The spans of a diagnostic point into its text.
#[derive(Debug)]
pub struct Source {
    name: String,
    text: String,
    lines: OnceLock<LineIndex>,
}

impl Source {
    pub(crate) fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into(), lines: OnceLock::new() }
    }

    /// The name of the file that it came from.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name without its folders, for the title of a report that others will read.
    pub(crate) fn short_name(&self) -> &str {
        self.name.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The line and column at which `span` starts.
    pub fn position(&self, span: Span) -> Position {
        self.lines().position(&self.text, span.start)
    }

    /// Where a line stands, without its line end. Lines count from 1.
    pub fn line_span(&self, line: u32) -> Span {
        self.lines().line_span(line)
    }

    pub(crate) fn at(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }
}
