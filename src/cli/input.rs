//! The one place where files and standard input are read.

use super::progress::WithoutSpinner;
use complab::command::Submission;
use complab::internal::Inputs;
use complab::{Code, Diagnostic, File, LongText, Options};
use complab_source::internal::threads::side_by_side;
use same_file::Handle;
use std::ffi::{OsStr, OsString};
use std::fs;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// A file of this many bytes is read by two threads.
const LARGE_FILE: u64 = 4 << 20;

/// Reads the files of one call.
#[derive(Clone, Debug)]
pub struct Disk {
    options: Options,
    /// The real path of the output file, if that exists already.
    output: Option<PathBuf>,
    has_read_stdin: bool,
}

impl Disk {
    pub fn new(options: Options, output: Option<&Path>) -> Disk {
        Disk {
            options,
            output: output.and_then(|path| path.canonicalize().ok()),
            has_read_stdin: false,
        }
    }

    /// Fails in `complab grammar - -o g.txt < g.txt`.
    pub fn check_stdin_is_not_output(&self) -> Result<(), Diagnostic> {
        if let Some(output) = &self.output
            && output.is_file()
            && let (Ok(file), Ok(stdin)) = (Handle::from_path(output), Handle::stdin())
            && file == stdin
        {
            let message = "standard input comes from the output file, which would be lost";
            return Err(Diagnostic::new(Code::Usage, None, message).help("give `-o` another name"));
        }
        Ok(())
    }

    /// As [`file`](Inputs::file), for one that is open already.
    pub fn opened_file(&self, path: &Path, file: fs::File) -> Result<File, Diagnostic> {
        self.check_is_not_output(path)?;
        self.as_file(path.display().to_string(), read_stream(file, Vec::new(), self.most_bytes()))
    }

    fn check_is_not_output(&self, path: &Path) -> Result<(), Diagnostic> {
        if self.output.is_some() && self.output == path.canonicalize().ok() {
            let message = format!("`{}` is an input, so it cannot be the output", path.display());
            return Err(Diagnostic::new(Code::Usage, None, message));
        }
        Ok(())
    }

    fn most_bytes(&self) -> u64 {
        self.options.max_input << 20
    }

    fn as_file(
        &self,
        name: String,
        bytes: io::Result<Option<Vec<u8>>>,
    ) -> Result<File, Diagnostic> {
        match bytes {
            Ok(Some(bytes)) => Ok(File::new(name, bytes)),
            Ok(None) => Err(self.options.input_too_large()),
            Err(error) => {
                let message = format!("cannot read `{name}`: {}", without_code(&error));
                Err(Diagnostic::new(Code::Unreadable, None, message))
            }
        }
    }
}

impl Inputs for Disk {
    fn file(&mut self, name: &OsStr) -> Result<File, Diagnostic> {
        let path = Path::new(name);
        if name != "-" {
            self.check_is_not_output(path)?;
            return self.as_file(path.display().to_string(), read_file(path, self.most_bytes()));
        }
        if self.has_read_stdin {
            let message = "only one input can be `-`, standard input";
            return Err(Diagnostic::new(Code::Usage, None, message));
        }
        self.has_read_stdin = true;
        self.check_stdin_is_not_output()?;
        let bytes = read_stream(WithoutSpinner(io::stdin()), Vec::new(), self.most_bytes());
        self.as_file("<stdin>".into(), bytes)
    }

    fn long_text(&self, name: &OsStr) -> Option<Arc<dyn LongText>> {
        let path = PathBuf::from(name);
        let length = path.metadata().ok().filter(fs::Metadata::is_file)?.len();
        let is_long = name != "-" && (LARGE_FILE..=self.most_bytes()).contains(&length);
        self.check_is_not_output(&path).ok().filter(|()| is_long)?;
        Some(Arc::new(LongFile { disk: self.clone(), path, length }))
    }

    fn folder(&mut self, name: &OsStr) -> Result<Option<Vec<OsString>>, Diagnostic> {
        let path = Path::new(name);
        if !path.is_dir() {
            return Ok(None);
        }
        let entries = path.read_dir().map_err(|error| {
            let message = format!("cannot read `{}`: {}", path.display(), without_code(&error));
            Diagnostic::new(Code::Unreadable, None, message)
        })?;
        let mut files = Vec::new();
        for entry in entries.flatten() {
            // Editors and macOS leave hidden copies beside a file.
            if !entry.file_name().to_string_lossy().starts_with('.') {
                files.push(entry.path().into());
            }
        }
        Ok(Some(files))
    }

    fn submissions(
        &mut self,
        folder: &OsStr,
        student: Option<&str>,
        wanted: &dyn Fn(&str) -> bool,
    ) -> Result<Vec<Submission>, Diagnostic> {
        super::class::read(Path::new(folder), student, wanted, &|path| {
            self.check_is_not_output(path)
        })
    }

    fn has_stdin(&self) -> bool {
        !self.has_read_stdin
    }
}

#[derive(Debug)]
struct LongFile {
    disk: Disk,
    path: PathBuf,
    length: u64,
}

impl LongText for LongFile {
    fn length(&self) -> u64 {
        self.length
    }

    fn open_at(&self, offset: u64) -> io::Result<Box<dyn Read>> {
        Ok(Box::new(open_at(&self.path, offset)?))
    }

    fn whole(&self) -> Result<File, Diagnostic> {
        self.disk.clone().file(self.path.as_os_str())
    }
}

fn open_at(path: &Path, offset: u64) -> io::Result<fs::File> {
    let mut file = fs::File::open(path)?;
    file.seek(SeekFrom::Start(offset))?;
    Ok(file)
}

/// `None` if the file has more than `most` bytes.
fn read_file(path: &Path, most: u64) -> io::Result<Option<Vec<u8>>> {
    let mut file = fs::File::open(path)?;
    let length = file.metadata()?.len();
    if length > most {
        return Ok(None);
    }
    // One byte more lets the first read find the end.
    let mut bytes =
        bytemuck::try_zeroed_vec(length as usize + 1).map_err(|()| io::ErrorKind::OutOfMemory)?;
    if length >= LARGE_FILE {
        bytes.pop();
        read_in_halves(path, &mut bytes)?;
        file.seek(SeekFrom::Start(length))?;
    } else {
        bytes.clear();
    }
    read_stream(file, bytes, most)
}

/// Fills `bytes` from the start of the file. Most of the time goes into getting fresh memory from
/// the system, and two threads get it faster.
fn read_in_halves(path: &Path, bytes: &mut [u8]) -> io::Result<()> {
    let read_at = |offset: usize, part: &mut [u8]| open_at(path, offset as u64)?.read_exact(part);
    let middle = bytes.len() / 2;
    let (front, back) = bytes.split_at_mut(middle);
    let (first, second) = side_by_side(true, || read_at(0, front), || read_at(middle, back));
    first?;
    second
}

/// Reads to the end into `bytes`. `None` if there are more than `most`.
fn read_stream(stream: impl Read, mut bytes: Vec<u8>, most: u64) -> io::Result<Option<Vec<u8>>> {
    let mut stream = stream.take(0);
    loop {
        // The buffer grows by quarters. Doubling it for a stream that never ends would ask for
        // twice the limit.
        if bytes.len() == bytes.capacity() {
            bytes.try_reserve_exact((bytes.len() / 4).max(1 << 16))?;
        }
        stream.set_limit((bytes.capacity() - bytes.len()) as u64);
        stream.read_to_end(&mut bytes)?;
        if bytes.len() as u64 > most {
            return Ok(None);
        }
        let has_ended = stream.limit() > 0;
        if has_ended {
            return Ok(Some(bytes));
        }
    }
}

/// The system's message without its `(os error 2)`.
pub fn without_code(error: &io::Error) -> String {
    let message = error.to_string();
    message.split(" (os error").next().unwrap_or_default().to_lowercase()
}
