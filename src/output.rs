//! Where a result goes: standard output, or a file that is replaced only once the result is whole.

use crate::cli::Format;
use crate::progress::Hushing;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

impl Format {
    pub fn of_extension(path: &Path) -> Option<Format> {
        let extension =
            path.extension().map(|extension| extension.to_string_lossy().to_lowercase());
        Some(match extension.as_deref() {
            None | Some("txt" | "text" | "out" | "tac" | "cfg" | "grammar") => Format::Text,
            Some("json") => Format::Json,
            Some("md" | "markdown") => Format::Markdown,
            Some("tex") => Format::Latex,
            Some("html" | "htm") => Format::Html,
            Some("dot" | "gv") => Format::Dot,
            Some("svg") => Format::Svg,
            Some(_) => return None,
        })
    }
}

enum Sink {
    Direct(Box<dyn Write>),
    Staged(NamedTempFile, PathBuf),
}

pub struct Output(BufWriter<Sink>);

impl Output {
    pub fn open(path: Option<&Path>) -> io::Result<Output> {
        let sink = match path {
            None => Sink::Direct(Box::new(Hushing(io::stdout().lock()))),
            // A device or a pipe cannot be replaced.
            Some(path) if path.exists() && !path.is_file() => {
                Sink::Direct(Box::new(fs::File::create(path)?))
            }
            Some(path) => {
                let path = path.canonicalize().unwrap_or_else(|_| path.into());
                let folder = path
                    .parent()
                    .filter(|parent| parent.as_os_str() != "")
                    .unwrap_or(Path::new("."));
                let file = tempfile::Builder::new()
                    .prefix(".complab")
                    .make_in(folder, |path| fs::File::create_new(path))?;
                if let Ok(existing) = fs::metadata(&path) {
                    file.as_file().set_permissions(existing.permissions())?;
                }
                Sink::Staged(file, path)
            }
        };
        Ok(Output(BufWriter::with_capacity(1 << 16, sink)))
    }

    pub fn writer(&mut self) -> &mut dyn Write {
        &mut self.0
    }

    /// Flushes, and puts a staged file in place. An output that is dropped leaves the file as it
    /// was.
    pub fn commit(self) -> io::Result<()> {
        match self.0.into_inner().map_err(io::IntoInnerError::into_error)? {
            Sink::Direct(mut sink) => sink.flush(),
            Sink::Staged(file, path) => file.persist(path).map(drop).map_err(|error| error.error),
        }
    }
}

impl Sink {
    fn inner(&mut self) -> &mut dyn Write {
        match self {
            Sink::Direct(sink) => sink,
            Sink::Staged(file, _) => file.as_file_mut(),
        }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner().flush()
    }
}
