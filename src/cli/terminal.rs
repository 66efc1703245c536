//! What the command line does for the library while a command works.

use super::console::Console;
use super::input::without_code;
use super::progress::WithoutSpinner;
use super::render;
use super::sandbox::Sandbox;
use complab::{Code, Diagnostic, File, FileSystem, Host, Messages, Options};
use std::fs;
use std::io::{self, BufRead, BufReader, IsTerminal, Stdin, Write};
use std::path::{Path, PathBuf};

pub struct Terminal {
    pub sandbox: Sandbox,
    /// The folder that `--export` writes to.
    pub folder: Option<PathBuf>,
    stdin: Option<BufReader<WithoutSpinner<Stdin>>>,
}

impl Terminal {
    pub fn new(options: Options, output: Option<&Path>) -> Terminal {
        Terminal { sandbox: Sandbox::new(options, output), folder: None, stdin: None }
    }
}

impl Host for Terminal {
    fn include(&mut self, wanted: &str, from: &str) -> Result<Option<File>, String> {
        self.sandbox.include(wanted, from)
    }

    fn file_system(&mut self) -> Option<Box<dyn FileSystem>> {
        Some(Box::new(self.sandbox.clone()))
    }

    fn error_output(&mut self) -> Option<Box<dyn Write>> {
        Some(Box::new(Console::new(io::stderr())))
    }

    fn progress(&mut self, done: usize, total: usize) {
        super::progress::count(done, total);
    }

    fn has_text_mode(&mut self) -> bool {
        cfg!(windows)
    }

    fn input_is_typed(&mut self) -> bool {
        io::stdin().is_terminal()
    }

    fn message_output(&mut self) -> Option<Box<dyn FnMut(&Messages)>> {
        Some(Box::new(render::print))
    }

    fn input(&mut self) -> &mut dyn BufRead {
        self.stdin.get_or_insert_with(|| BufReader::new(WithoutSpinner(io::stdin())))
    }

    fn show(&mut self, messages: &Messages) {
        render::print(messages);
    }

    fn save(&mut self, files: &[File]) -> Result<(), Diagnostic> {
        let folder = self.folder.as_deref().unwrap_or(Path::new("."));
        for file in files {
            let path = folder.join(file.name());
            if path.exists() {
                let message = format!("`{}` exists already", path.display());
                return Err(Diagnostic::new(Code::Usage, None, message).help("name a new folder"));
            }
        }
        write_new_files(folder, files).map_err(|error| {
            let message =
                format!("cannot write to `{}`: {}", folder.display(), without_code(&error));
            Diagnostic::new(Code::Unreadable, None, message)
        })
    }
}

fn write_new_files(folder: &Path, files: &[File]) -> io::Result<()> {
    fs::create_dir_all(folder)?;
    for file in files {
        fs::File::create_new(folder.join(file.name()))?.write_all(file.bytes())?;
    }
    Ok(())
}
