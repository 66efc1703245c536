//! The one place where files and standard input are read.

use complab_source::{Code, Decoded, Diagnostic, Limit, LineIndex, Position, Span, decode};
use std::cell::OnceCell;
use std::io::{self, Read};
use std::path::Path;

/// A decoded input: a file, standard input, or an argument.
pub struct Source {
    pub name: String,
    pub text: String,
    lines: OnceCell<LineIndex>,
}

impl Source {
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Source {
        Source { name: name.into(), text: text.into(), lines: OnceCell::new() }
    }

    pub fn lines(&self) -> &LineIndex {
        self.lines.get_or_init(|| LineIndex::new(&self.text))
    }

    pub fn position(&self, span: Span) -> Position {
        self.lines().position(&self.text, span.start)
    }

    pub fn at(&self, span: Span) -> &str {
        &self.text[span.range()]
    }
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Reads and decodes `path`, with a note if its encoding had to be guessed.
pub fn read(path: &Path, max_mebibytes: u64) -> Result<(Source, Option<Diagnostic>), Diagnostic> {
    let name = if is_stdin(path) { "<stdin>".into() } else { path.display().to_string() };
    let unreadable = |cause: &dyn std::fmt::Display| {
        Diagnostic::new(Code::Unreadable, None, format!("cannot read `{name}`: {cause}"))
    };
    let too_large = || {
        Diagnostic::from(Limit {
            work: "the input",
            limit: max_mebibytes,
            unit: "MiB",
            flag: "--max-input",
        })
    };
    let bytes = bytes_of(path, max_mebibytes << 20)
        .map_err(|error| unreadable(&without_code(&error)))?
        .ok_or_else(too_large)?;
    let Decoded { text, guessed_code_page, .. } =
        decode(bytes).map_err(|error| unreadable(&error).help("save it as plain text in UTF-8"))?;
    if text.len() >= u32::MAX as usize {
        return Err(too_large());
    }
    let note = guessed_code_page.then(|| {
        let first = text
            .char_indices()
            .find(|(_, c)| !c.is_ascii())
            .map(|(at, c)| Span::new(at, at + c.len_utf8()));
        Diagnostic::new(
            Code::CodePage,
            first,
            "the file is not UTF-8, so it was read as Windows-1252",
        )
        .help("if this character is not what you typed, save the file as UTF-8")
    });
    Ok((Source::new(name, text), note))
}

/// `None` if there are more than `most` bytes.
fn bytes_of(path: &Path, most: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    let reader: Box<dyn Read> = if is_stdin(path) {
        Box::new(crate::progress::Hushing(io::stdin().lock()))
    } else {
        let file = std::fs::File::open(path)?;
        let length = file.metadata()?.len();
        if length > most {
            return Ok(None);
        }
        bytes.try_reserve_exact(length as usize + 1)?;
        Box::new(file)
    };
    // A stream grows the buffer by quarters: doubling it for one that never ends would ask for
    // twice the limit.
    let mut reader = reader.take(0);
    while bytes.len() as u64 <= most {
        if bytes.len() == bytes.capacity() {
            bytes.try_reserve_exact((bytes.len() / 4).max(1 << 16))?;
        }
        reader.set_limit((bytes.capacity() - bytes.len()) as u64);
        reader.read_to_end(&mut bytes)?;
        if reader.limit() > 0 {
            return Ok(Some(bytes).filter(|bytes| bytes.len() as u64 <= most));
        }
    }
    Ok(None)
}

/// The system's message without its `(os error 2)`.
pub fn without_code(error: &io::Error) -> String {
    let message = error.to_string();
    message.split(" (os error").next().unwrap_or_default().to_lowercase()
}
