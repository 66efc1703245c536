//! Where a result goes: standard output, or a file that is replaced only once the result is whole.

use super::progress::WithoutSpinner;
use complab::Written;
use std::fs;
use std::io::{self, BufWriter, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

const BUFFER_SIZE: usize = 1 << 16;

pub struct Output(BufWriter<Destination>);

enum Destination {
    Stdout,
    /// A file that is opened at the first write, so that a call which fails before that leaves no
    /// trace.
    Unopened(PathBuf),
    /// A device, a pipe or a file that the shell has open, which must not be replaced.
    Direct(fs::File),
    /// A temporary file, and the path that it is to take.
    Staged(NamedTempFile, PathBuf),
}

impl Output {
    /// The file at `path`, or standard output.
    pub fn new(path: Option<&Path>) -> Output {
        let destination =
            path.map_or(Destination::Stdout, |path| Destination::Unopened(path.into()));
        Output(BufWriter::with_capacity(BUFFER_SIZE, destination))
    }

    /// For a running program that someone is watching. It must be called before anything is
    /// written.
    pub fn show_each_line_at_once(&mut self) {
        // Standard output keeps back only an unfinished line.
        if matches!(self.0.get_ref(), Destination::Stdout) && io::stdout().is_terminal() {
            self.0 = BufWriter::with_capacity(0, Destination::Stdout);
        }
    }

    pub fn finish(self, written: Written) -> io::Result<()> {
        if written == Written::Nothing {
            // Dropping a temporary file removes it.
            return Ok(());
        }
        let mut destination = self.0.into_inner().map_err(io::IntoInnerError::into_error)?;
        // An empty result is a result too, and gets its file.
        destination.open()?;
        match destination {
            // The little that a failed command has to say must not replace an earlier result.
            Destination::Staged(mut file, path) if written == Written::Part && path.is_file() => {
                file.rewind()?;
                io::copy(&mut file, &mut Destination::Stdout)?;
                Destination::Stdout.flush()
            }
            Destination::Staged(file, path) => {
                file.persist(path)?;
                Ok(())
            }
            mut other => other.flush(),
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl Destination {
    fn open(&mut self) -> io::Result<()> {
        let Destination::Unopened(path) = self else { return Ok(()) };
        let path = end_of_links(path)?;
        *self = if is_open_descriptor(&path) && path.ends_with("1") {
            Destination::Stdout
        } else if is_open_descriptor(&path) || path.exists() && !path.is_file() {
            Destination::Direct(fs::File::options().append(true).open(path)?)
        } else {
            // The temporary file stands in the same folder, so that it can be renamed.
            let file =
                tempfile::Builder::new().prefix(".complab").make_in(folder_of(&path), |path| {
                    fs::File::options().read(true).write(true).create_new(true).open(path)
                })?;
            if let Ok(existing) = fs::metadata(&path) {
                file.as_file().set_permissions(existing.permissions())?;
            }
            Destination::Staged(file, path)
        };
        Ok(())
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Destination::Stdout => WithoutSpinner(io::stdout()).write(bytes),
            Destination::Direct(file) => file.write(bytes),
            Destination::Staged(file, _) => file.as_file_mut().write(bytes),
            Destination::Unopened(_) => {
                self.open()?;
                self.write(bytes)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Destination::Stdout => io::stdout().flush(),
            // Files have no buffer of their own.
            _ => Ok(()),
        }
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| parent.as_os_str() != "").unwrap_or(Path::new("."))
}

/// Follows symbolic links to the name that they end in. No file of that name need exist yet.
fn end_of_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_path_buf();
    for _ in 0..MOST_LINKS {
        if !path.is_symlink() || is_open_descriptor(&path) {
            return Ok(path);
        }
        path = folder_of(&path).join(fs::read_link(&path)?);
    }
    Err(io::Error::other("its links lead in a circle"))
}

/// Whether `path` is like `/dev/fd/1`, which `/dev/stdout` leads to.
fn is_open_descriptor(path: &Path) -> bool {
    match (folder_of(path).canonicalize(), Path::new("/dev/fd").canonicalize()) {
        (Ok(folder), Ok(descriptors)) => folder == descriptors,
        _ => false,
    }
}
