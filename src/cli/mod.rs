//! The command line: the only code that touches files, the terminal or the environment.

mod arguments;
mod automata;
mod course;
mod grammars;
mod input;
mod languages;
mod output;
mod programs;
mod progress;
mod render;
mod sandbox;
mod terminal;
mod values;

use arguments::{Cli, Command, Common, RequestCommand};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, FromArgMatches};
use complab::{Code, Diagnostic, Format, Messages, Request, Status, Written};
use input::Inputs;
use output::Output;
use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::process::ExitCode;
use terminal::Terminal;

pub fn run() -> ExitCode {
    let Cli { command, common } = parse_arguments();
    let mut output = Output::new(common.output_file());
    let ending = match (common.check_format(), command) {
        (Err(error), _) => refuse(error, &common, &mut output),
        (Ok(()), Command::Completions { shell }) => completions(shell, &mut output),
        (Ok(()), Command::Request(command)) => {
            progress::begin(command.activity());
            answer(*command, &common, &mut output)
        }
    };
    let code = finish(ending, &common, output);
    progress::end();
    code
}

fn parse_arguments() -> Cli {
    // The description of all the commands is never freed. That would be a tenth of a small job.
    let mut definition = ManuallyDrop::new(Cli::command());
    let mut matches = definition
        .try_get_matches_from_mut(std::env::args_os())
        .unwrap_or_else(|error| with_hint_for_a_file(error).exit());
    Cli::from_arg_matches_mut(&mut matches)
        .unwrap_or_else(|error| error.format(&mut definition).exit())
}

/// Other compilers are called as `gcc sample.c`, so people try `complab sample.txt`.
fn with_hint_for_a_file(mut error: clap::Error) -> clap::Error {
    if error.kind() == ErrorKind::InvalidSubcommand
        && let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidSubcommand)
        && (word.contains('.') || Path::new(word).is_file())
    {
        let hint = format!("a command comes before the file, as in 'complab compile {word}'");
        error.remove(ContextKind::SuggestedSubcommand);
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![hint.into()]));
    }
    error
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

fn answer(command: RequestCommand, common: &Common, output: &mut Output) -> Ending {
    let mut terminal = Terminal::new(common.options(), common.output_file());
    let mut passes_status_on = false;
    match &command {
        RequestCommand::Compile(compile) => terminal.sandbox.allow_includes(&compile.sources),
        RequestCommand::Run(run) => {
            output.show_each_line_at_once();
            terminal.sandbox.allow_includes(&run.sources);
            terminal.sandbox.allow_files(run);
            passes_status_on = run.exit_status;
        }
        RequestCommand::Lab(lab) => terminal.folder = lab.export.clone(),
        RequestCommand::Language(language) => terminal.folder = language.export.clone(),
        _ => {}
    }
    let mut inputs = Inputs::new(common.options(), common.output_file());
    match command.into_command(&mut inputs) {
        Ok(command) => {
            let mut request = Request::new(command);
            request.options = common.options();
            let response = complab::answer_with(request, output, &mut terminal);
            let exit_status = if passes_status_on { response.exit_status } else { None };
            Ending { exit_status, ..response.into() }
        }
        Err(error) => refuse(error, common, output),
    }
}

fn refuse(error: Diagnostic, common: &Common, output: &mut Output) -> Ending {
    complab::refuse(error, common.options(), output).into()
}

fn completions(shell: clap_complete::Shell, output: &mut Output) -> Ending {
    // The generator panics if its writer fails, as a closed pipe does, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "complab", &mut script);
    let written = output.write_all(&script).map(|()| Written::Whole);
    Ending { status: Status::Answered, messages: Messages::default(), written, exit_status: None }
}

/// Puts the result in its place, prints the diagnostics, and gives the exit code.
fn finish(ending: Ending, common: &Common, output: Output) -> ExitCode {
    let Ending { mut status, mut messages, written, exit_status } = ending;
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
            if common.output_file().is_some() && common.options().format == Format::Json {
                complab::refuse(error.clone(), common.options(), &mut io::stdout());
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
