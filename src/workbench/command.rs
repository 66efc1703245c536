//! Runs a command line on the files that came with it.

use super::Reply;
use crate::arguments::{self, Cli, Inputs};
use clap::Parser;
use complab::command::{Command, ProgramOptions};
use complab::{Code, Diagnostic, File, Message, Request, Response, Span, Written};
use serde::{Deserialize, Serialize};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The largest result, in bytes.
const LARGEST_RESULT: usize = 32 << 20;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CommandLine {
    /// The words after `complab`.
    arguments: Vec<String>,
    #[serde(default)]
    files: Vec<Text>,
    /// The standard input of a program that is run.
    #[serde(default)]
    input: String,
    /// The most bytes of a result that the page can use.
    most: Option<usize>,
}

#[derive(Deserialize, Serialize)]
struct Text {
    name: String,
    text: String,
}

#[derive(Serialize)]
pub struct Outcome {
    /// What the `complab` program would write to standard output.
    output: String,
    code: u8,
    /// "whole", "part", "nothing", or "cut" if the result is too large.
    written: &'static str,
    diagnostics: Vec<Problem>,
    omitted: usize,
    /// The files that a program has written.
    files: Vec<Text>,
}

/// A diagnostic, with its place as lines and columns.
#[derive(Serialize)]
struct Problem {
    severity: String,
    code: String,
    message: String,
    help: Option<String>,
    file: Option<String>,
    /// Where it starts and where it ends.
    place: Option<[[u32; 2]; 2]>,
}

pub(super) fn run(line: CommandLine) -> Reply {
    let words = ["complab"].into_iter().chain(line.arguments.iter().map(String::as_str));
    let (command, common) = match Cli::try_parse_from(words) {
        Ok(Cli { command: arguments::Command::Request(command), common }) => (command, common),
        Ok(_) => return Reply::Failure("this command is for a terminal".into()),
        Err(error) => return Reply::Failure(without_usage(&error.to_string())),
    };
    let files = line.files.into_iter().map(|file| File::new(file.name, file.text));
    let mut given = GivenFiles(files.collect());
    let most = line.most.unwrap_or(LARGEST_RESULT).min(LARGEST_RESULT);
    let mut output = Bounded { bytes: Vec::new(), most };

    let response = match command.into_command(&mut given) {
        Ok(mut command) => {
            given.lend_to(&mut command, line.input);
            let mut request = Request::new(command);
            request.options = common.options();
            complab::answer(request, &mut output)
        }
        Err(error) => complab::refuse(error, common.options(), &mut output),
    };

    Reply::Result(outcome(response, &output.bytes))
}

/// clap's message about an option, without its advice for a terminal.
fn without_usage(message: &str) -> String {
    let Some(error) = message.strip_prefix("error: ") else { return message.into() };
    let is_advice = |part: &str| part.starts_with("Usage:") || part.starts_with("For more");
    error.split("\n\n").filter(|part| !is_advice(part)).collect::<Vec<_>>().join("\n")
}

fn outcome(response: Response, output: &[u8]) -> Outcome {
    let text_of = |file: &File| Text {
        name: file.name().into(),
        text: String::from_utf8_lossy(file.bytes()).into(),
    };
    Outcome {
        output: String::from_utf8_lossy(output).into(),
        code: response.status.exit_code(),
        written: match response.written {
            _ if response.io_error.is_some() => "cut",
            Written::Whole => "whole",
            Written::Part => "part",
            Written::Nothing => "nothing",
        },
        diagnostics: response.messages.shown.iter().map(problem).collect(),
        omitted: response.messages.omitted,
        files: response.files.iter().map(text_of).collect(),
    }
}

fn problem(message: &Message) -> Problem {
    let diagnostic = &message.diagnostic;
    let mut place = None;
    if let (Some(source), Some(span)) = (&message.source, diagnostic.span) {
        place = Some([span.start as usize, span.end as usize].map(|offset| {
            let position = source.position(Span::new(offset, offset));
            [position.line, position.column]
        }));
    }
    Problem {
        severity: format!("{:?}", diagnostic.severity()).to_lowercase(),
        code: diagnostic.code.id().into(),
        message: diagnostic.message.clone(),
        help: diagnostic.help.clone(),
        file: message.source.as_ref().map(|source| source.name().into()),
        place,
    }
}

/// The files of a request, which stand in for the working folder.
struct GivenFiles(Vec<File>);

impl GivenFiles {
    /// Lets a program include these files and open them.
    fn lend_to(self, command: &mut Command, input: String) {
        let include = |reading: &mut ProgramOptions| reading.headers = self.0.clone();
        match command {
            Command::Compile(compile) => include(&mut compile.reading),
            Command::Run(run) => {
                include(&mut run.reading);
                run.files = self.0;
                run.input = input.into();
            }
            _ => {}
        }
    }
}

impl Inputs for GivenFiles {
    fn file(&mut self, path: &Path) -> Result<File, Diagnostic> {
        let found = self.0.iter().find(|file| Path::new(file.name()) == path);
        found.cloned().ok_or_else(|| {
            let message = format!("there is no file `{}` in the workbench", path.display());
            Diagnostic::new(Code::Unreadable, None, message)
        })
    }

    /// The page keeps no folders, so the files of `--lang .` lie beside the program.
    fn folder(&mut self, path: &Path) -> Result<Option<Vec<PathBuf>>, Diagnostic> {
        let paths = self.0.iter().map(|file| file.name().into()).collect();
        Ok((path == Path::new(".")).then_some(paths))
    }

    fn has_stdin(&self) -> bool {
        false
    }
}

/// Keeps a result, and fails once it is too large.
struct Bounded {
    bytes: Vec<u8>,
    most: usize,
}

impl Write for Bounded {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let room = self.most - self.bytes.len();
        if room == 0 && !bytes.is_empty() {
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.bytes.write(&bytes[..bytes.len().min(room)])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
