//! The command line: the only code that touches files, the terminal or the environment.

mod arguments;
mod class;
mod console;
mod folders;
mod input;
mod output;
mod progress;
mod render;
mod sandbox;
mod terminal;

use crate::server;
use arguments::Common;
use clap_complete::Shell;
use complab::command::Command;
use complab::internal::Call;
use complab::{Code, Diagnostic, Format, Messages, Options, Request, Status, Written};
use input::Disk;
use output::Output;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use terminal::Terminal;

pub fn run() -> ExitCode {
    let matches = arguments::parse();
    let common = Common::new(&matches);
    let mut output = Output::new(common.output_file());
    let ending = if let Err(error) = common.check_format() {
        refuse(error, &common, &mut output)
    } else if let Some(call) = Call::new(&matches) {
        progress::begin(call.activity());
        answer(&call, &common, &mut output)
    } else if let Some(serve) = matches.subcommand_matches("serve") {
        if serve.get_flag("worker") {
            return server::answer_one_request();
        }
        let error = server::serve(serve.get_one("port").copied(), !serve.get_flag("no-open"));
        refuse(error, &common, &mut output)
    } else {
        let shell = matches.subcommand().and_then(|(_, own)| own.get_one("SHELL"));
        completions(*shell.expect("only `completions` is left, and it needs a shell"), &mut output)
    };
    let code = finish(ending, &common, output);
    progress::end();
    code
}

/// How a call ended.
struct Ending {
    status: Status,
    messages: Messages,
    written: io::Result<Written>,
    /// The status of a program that was run, if it is to be passed on.
    exit_status: Option<u8>,
}

impl From<complab::Response> for Ending {
    fn from(response: complab::Response) -> Ending {
        let written = response.io_error.map_or(Ok(response.written), Err);
        Ending { status: response.status, messages: response.messages, written, exit_status: None }
    }
}

fn answer(call: &Call, common: &Common, output: &mut Output) -> Ending {
    let mut inputs = Disk::new(common.options.clone(), common.output_file());
    let (command, access) = match call.read(&mut inputs) {
        Ok(read) => read,
        Err(error) => return refuse(error, common, output),
    };
    if matches!(command, Command::Run(_)) {
        // The program may read standard input.
        if let Err(error) = inputs.check_stdin_is_not_output() {
            return refuse(error, common, output);
        }
        output.show_each_line_at_once();
    }
    let mut terminal = Terminal::new(common.options.clone(), common.output_file());
    terminal.sandbox.allow(&access);
    terminal.folder = access.export.map(PathBuf::from);

    let mut request = Request::new(command);
    request.options = options_for_terminal(common);
    let response = complab::answer_with(request, output, &mut terminal);
    let exit_status = if access.passes_status_on { response.exit_status } else { None };
    let mut ending = Ending { exit_status, ..response.into() };
    if let Some(path) = common.output_file()
        && terminal.sandbox.has_used_output()
    {
        ending.status = Status::Failed;
        ending.messages.shown.push(program_has_used(path).into());
        output.turn_to_stdout();
    }
    ending
}

fn options_for_terminal(common: &Common) -> Options {
    let mut options = common.options.clone();
    if let (None, Some(width)) = (common.output_file(), terminal_width()) {
        options.width = width;
    }
    options
}

fn terminal_width() -> Option<usize> {
    if let Ok(columns) = std::env::var("COLUMNS")
        && let Ok(width) = columns.parse()
    {
        return Some(width);
    }
    let (width, _height) = terminal_size::terminal_size_of(std::io::stdout())?;
    Some(width.0.into())
}

fn refuse(error: Diagnostic, common: &Common, output: &mut Output) -> Ending {
    complab::refuse(error, common.options.clone(), output).into()
}

fn completions(shell: Shell, output: &mut Output) -> Ending {
    // The generator panics if its writer fails, as a closed pipe does, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut arguments::definition(None), "complab", &mut script);
    let written = output.write_all(&script).map(|()| Written::Whole);
    Ending { status: Status::Answered, messages: Messages::default(), written, exit_status: None }
}

fn program_has_used(path: &Path) -> Diagnostic {
    let message = format!("the program has used `{}`, so it cannot be the output", path.display());
    let help = "the file is as the program left it; give `-o` another name";
    Diagnostic::new(Code::Usage, None, message).help(help)
}

fn report_is_kept(path: &Path) -> Diagnostic {
    let message = format!("`{}` exists already, so it was left as it is", path.display());
    let help = "give `-o` a new name to get a report that shows the errors";
    Diagnostic::new(Code::ReportKept, None, message).help(help)
}

/// Puts the result in its place, prints the diagnostics, and gives the exit code.
fn finish(ending: Ending, common: &Common, output: Output) -> ExitCode {
    let Ending { mut status, mut messages, written, exit_status } = ending;
    let is_report =
        matches!(common.options.format, Format::Html | Format::Markdown | Format::Latex);
    let written = written.map(|written| match common.output_file() {
        Some(path) if written == Written::Part && is_report && path.is_file() => {
            messages.shown.push(report_is_kept(path).into());
            Written::Nothing
        }
        _ => written,
    });
    match written.and_then(|written| output.finish(written)) {
        Ok(()) => {}
        // The reader has all that it wants, as with `| head`.
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return ExitCode::SUCCESS,
        Err(error) => {
            let name = common
                .output_file()
                .map_or("the output".into(), |path| format!("`{}`", path.display()));
            let message = format!("cannot write {name}: {}", input::without_code(&error));
            let error = Diagnostic::new(Code::Unreadable, None, message);
            // A program that asked for JSON still gets an object, on standard output.
            if common.output_file().is_some() && common.options.format == Format::Json {
                complab::refuse(error.clone(), common.options.clone(), &mut io::stdout());
            }
            messages.shown.push(error.into());
            status = Status::Failed;
        }
    }
    render::print(&messages);
    match exit_status {
        Some(own) if status == Status::Answered => ExitCode::from(own),
        _ => ExitCode::from(status.exit_code()),
    }
}
