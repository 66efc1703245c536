//! Runs a command line on the files that came with it.

use super::surroundings::{Bounded, Console, GivenFiles};
use crate::arguments::{Call, common_options, definition};
use crate::command::Command;
use crate::{File, Format, Message, Request, Response, Written, answer_with, refuse};
use complab_source::Span;
use serde::{Deserialize, Serialize};

/// The largest result, in bytes.
const LARGEST_RESULT: usize = 32 << 20;

/// Parts of the advice on how to name a missing file. The page has other ways to add one.
const ON_MISSING_FILES: [&str; 2] = ["`-I`", "as in `complab run "];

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
    /// Whether the page takes the files of `--export`.
    #[serde(default)]
    exports: bool,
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
    /// What a running program has written to standard error.
    errors: String,
    code: u8,
    /// "whole", "part", "nothing", or "cut" if the result is too large.
    written: &'static str,
    diagnostics: Vec<Problem>,
    omitted: usize,
    /// The files that a program has written, or that were exported.
    files: Vec<Text>,
    /// The language that a program was read in.
    language: Option<String>,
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

/// Fails if the words are no command line.
pub fn run(line: CommandLine) -> Result<Outcome, String> {
    let words = ["complab"].into_iter().chain(line.arguments.iter().map(String::as_str));
    let matches =
        definition(line.arguments.first().map(String::as_str)).try_get_matches_from(words);
    let matches = matches.map_err(|error| without_usage(&error.to_string()))?;
    let call = Call::new(&matches).ok_or("there is no command")?;
    let options = common_options(&matches).options;
    let files = line.files.into_iter().map(|file| File::new(file.name, file.text));
    let mut given = GivenFiles(files.collect());
    let most = line.most.unwrap_or(LARGEST_RESULT).min(LARGEST_RESULT);
    let mut output = Bounded::new(most);

    let mut console = Console::new(line.exports);
    let response = match call.read(&mut given) {
        Ok((mut command, _)) => {
            // A program goes on when its output is no longer kept, since it may yet fail.
            output.drops_the_rest =
                matches!(command, Command::Run(_)) && options.format == Format::Text;
            given.lend_to(&mut command, line.input);
            answer_with(Request { command, options }, &mut output, &mut console)
        }
        Err(error) => refuse(error, options, &mut output),
    };

    Ok(outcome(response, &output, console))
}

/// clap's message about an option, without its advice for a terminal.
fn without_usage(message: &str) -> String {
    let Some(error) = message.strip_prefix("error: ") else { return message.into() };
    let is_advice = |part: &str| part.starts_with("Usage:") || part.starts_with("For more");
    error.split("\n\n").filter(|part| !is_advice(part)).collect::<Vec<_>>().join("\n")
}

fn outcome(response: Response, output: &Bounded, console: Console) -> Outcome {
    let text_of = |file: &File| Text {
        name: file.name().into(),
        text: String::from_utf8_lossy(file.bytes()).into(),
    };
    Outcome {
        output: String::from_utf8_lossy(&output.bytes).into(),
        errors: String::from_utf8_lossy(&console.errors.0.take()).into(),
        code: response.status.exit_code(),
        written: match response.written {
            _ if output.is_cut => "cut",
            Written::Whole => "whole",
            Written::Part => "part",
            Written::Nothing => "nothing",
        },
        diagnostics: console.messages.iter().chain(&response.messages.shown).map(problem).collect(),
        omitted: response.messages.omitted,
        files: response
            .files
            .iter()
            .chain(console.exported.iter().flatten())
            .map(text_of)
            .collect(),
        language: response.language,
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
    let mut help = diagnostic.help.clone();
    if help.as_ref().is_some_and(|help| ON_MISSING_FILES.iter().any(|part| help.contains(part))) {
        help = Some("open that file too, or add it with + beside the names of the files".into());
    }
    Problem {
        severity: format!("{:?}", diagnostic.severity()).to_lowercase(),
        code: diagnostic.code.id().into(),
        message: diagnostic.message.clone(),
        help,
        file: message.source.as_ref().map(|source| source.name().into()),
        place,
    }
}
