//! Where the files that a command line names come from.

use complab::{Diagnostic, File};
use std::path::{Path, PathBuf};

/// The disk for the `complab` program, and the files of a request for the workbench.
pub trait Inputs {
    /// Reads a file, or standard input for `-`.
    fn file(&mut self, path: &Path) -> Result<File, Diagnostic>;

    /// The paths of the files in a folder, or `None` if there is no such folder.
    fn folder(&mut self, path: &Path) -> Result<Option<Vec<PathBuf>>, Diagnostic>;

    /// Whether `-` can still mean standard input.
    fn has_stdin(&self) -> bool;

    fn optional_file(&mut self, path: Option<PathBuf>) -> Result<Option<File>, Diagnostic> {
        path.map(|path| self.file(&path)).transpose()
    }

    /// Text that is given on the command line, or in a file, or on standard input for `-`.
    fn text(
        &mut self,
        name: &str,
        text: Option<String>,
        path: Option<PathBuf>,
    ) -> Result<File, Diagnostic> {
        match (text, path) {
            (_, Some(path)) => self.file(&path),
            (Some(text), _) if text == "-" && self.has_stdin() => self.file(Path::new("-")),
            (text, _) => Ok(File::typed(name, text.unwrap_or_default())),
        }
    }
}
