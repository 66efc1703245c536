//! What a running program can reach outside itself. The interpreter touches nothing else.

use std::io::{BufRead, Read, Seek, Write};

/// The world of a running program.
#[non_exhaustive]
pub struct Environment<'a> {
    /// Its standard input.
    pub input: &'a mut dyn BufRead,
    /// Whether a person types that input. A lex scanner then waits for one line at a time.
    pub is_typed: bool,
    /// Its standard output.
    pub output: &'a mut dyn Write,
    /// Its standard error. With `None`, what it writes there is dropped.
    pub errors: Option<&'a mut dyn Write>,
    /// Its `argv`, with the program's own name first.
    pub arguments: Vec<String>,
    /// The files that it may open. With `None`, there are none.
    pub files: Option<&'a mut dyn FileSystem>,
}

impl<'a> Environment<'a> {
    /// Standard input and output, and nothing more.
    pub fn new(input: &'a mut dyn BufRead, output: &'a mut dyn Write) -> Environment<'a> {
        let arguments = vec!["program".into()];
        Environment { input, is_typed: false, output, errors: None, arguments, files: None }
    }

    /// The same, for a shorter time.
    pub(super) fn reborrow<'b>(self) -> Environment<'b>
    where
        'a: 'b,
    {
        Environment {
            input: self.input,
            is_typed: self.is_typed,
            output: self.output,
            errors: self.errors.map(|errors| errors as &mut dyn Write),
            arguments: self.arguments,
            files: self.files.map(|files| files as &mut dyn FileSystem),
        }
    }
}

/// Opens files for a program, and decides which ones it may have.
pub trait FileSystem {
    /// `fopen`
    fn open(&mut self, name: &str, mode: OpenMode) -> Result<Box<dyn OpenFile>, FileError>;

    /// `remove`
    fn remove(&mut self, name: &str) -> Result<(), FileError>;

    /// `rename`
    fn rename(&mut self, old: &str, new: &str) -> Result<(), FileError>;
}

/// A file that a program has open.
pub trait OpenFile: Read + Write + Seek {}

impl<T: Read + Write + Seek> OpenFile for T {}

/// The mode of `fopen`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct OpenMode {
    /// The program may read.
    pub reads: bool,
    /// The program may write.
    pub writes: bool,
    /// A file that is missing is made.
    pub creates: bool,
    /// A file that exists is emptied.
    pub truncates: bool,
}

/// Why a file cannot be had.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileError {
    /// The system's reason, as `perror` prints it: "No such file or directory".
    Failed(String),
    /// The program may not have the file, and the user gets a warning.
    Refused {
        /// Why, such as "it is outside the working folder".
        reason: String,
        /// How to allow it.
        help: String,
    },
}
