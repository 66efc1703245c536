//! What a command line takes from its front end, and what it asks of it.

use crate::{File, LongText};
use complab_source::Diagnostic;
use std::ffi::{OsStr, OsString};
use std::sync::Arc;

/// Where named files come from: the disk for the `complab` program, and the files of a request for
/// the workbench.
pub trait Inputs {
    /// Reads a file, or standard input for `-`.
    fn file(&mut self, name: &OsStr) -> Result<File, Diagnostic>;

    /// A file that is better read in pieces, if it is one.
    fn long_text(&self, _name: &OsStr) -> Option<Arc<dyn LongText>> {
        None
    }

    /// The files in a folder that are not hidden, or `None` if there is no such folder.
    fn folder(&mut self, name: &OsStr) -> Result<Option<Vec<OsString>>, Diagnostic>;

    /// The work in each folder in `folder`, or all of it as that of one `student`. The files that are
    /// `wanted` come first.
    fn submissions(
        &mut self,
        _folder: &OsStr,
        _student: Option<&str>,
        _wanted: &dyn Fn(&str) -> bool,
    ) -> Result<Vec<Submission>, Diagnostic> {
        Err(Diagnostic::new(
            crate::Code::Usage,
            None,
            "only the `complab` program can read the folders of a class",
        ))
    }

    /// Whether `-` can still mean standard input.
    fn has_stdin(&self) -> bool;
}

/// One student's work.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Submission {
    /// What the marks call the student.
    pub name: String,
    /// The seed of their exercises. It is their name, without what tells namesakes apart.
    pub seed: String,
    /// The number that Moodle gives them, if it is known.
    pub participant: Option<String>,
    /// The files. One in a folder of the student's own has `/` in its name.
    pub files: Vec<File>,
    /// The names of files that could not be read, each with the rest of a sentence that says why.
    pub unread: Vec<(String, String)>,
}

impl Submission {
    /// The `files` of the student with this `name`.
    pub fn new(name: impl Into<String>, files: Vec<File>) -> Submission {
        let name = name.into();
        Submission { seed: name.clone(), name, participant: None, files, unread: Vec::new() }
    }
}

/// What a command line allows on the machine. Only a front end can see to that.
#[derive(Default)]
pub struct Access {
    /// The files of a program. `#include` may look beside them.
    pub sources: Vec<OsString>,
    /// The other folders in which `#include` may look.
    pub include_folders: Vec<OsString>,
    /// Where a running program may open files, or `None` for nowhere.
    pub data_folders: Option<Vec<OsString>>,
    /// The new folder for the files that the command makes.
    pub export: Option<OsString>,
    /// Whether the process ends with the status of the program that it has run.
    pub passes_status_on: bool,
}
