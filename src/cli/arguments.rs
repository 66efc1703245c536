//! The part of the command line that only the program has: two commands, and the output file.

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};
use clap_complete::Shell;
use complab::{Code, Diagnostic, Format, Options};
use std::path::{Path, PathBuf};

/// The library's commands, with `serve` and `completions`.
pub fn definition(first_word: Option<&str>) -> Command {
    let library = complab::internal::definition(first_word);
    if first_word.is_some_and(|word| library.find_subcommand(word).is_some()) {
        return library;
    }
    let help = "The port on 127.0.0.1; 0 takes any free one [default: 7420, or the next that is \
        free]";
    let port = Arg::new("port").long("port").value_name("N").value_parser(value_parser!(u16));
    let switch = |name| Arg::new(name).long(name).action(ArgAction::SetTrue);
    let serve = Command::new("serve")
        .about("Open the workbench in a browser: every command, with results as you type")
        .after_help("Example:\n  complab serve --port 8080")
        .arg(port.help(help))
        .arg(switch("no-open").help("Only print the address"))
        // With this, it answers one request from standard input. The server starts itself so.
        .arg(switch("worker").hide(true));

    let shell = Arg::new("SHELL").required(true).value_parser(value_parser!(Shell));
    let completions = Command::new("completions")
        .about("Print a script that lets a shell complete these commands")
        .after_help("Example:\n  complab completions bash")
        .arg(shell.help("The shell"));

    library.subcommands([serve, completions])
}

/// Ends the process if the arguments are wrong, or ask for help.
pub fn parse() -> ArgMatches {
    let first_word = std::env::args_os().nth(1).unwrap_or_default();
    definition(first_word.to_str())
        .try_get_matches_from(std::env::args_os())
        .unwrap_or_else(|error| with_hint_for_a_file(error).exit())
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

/// The options that all commands share.
pub struct Common {
    pub options: Options,
    output_file: Option<PathBuf>,
    has_format: bool,
}

impl Common {
    pub fn new(matches: &ArgMatches) -> Common {
        let given = complab::internal::common_options(matches);
        let output_file = given.output.filter(|name| name != "-").map(PathBuf::from);
        let mut common = Common { options: given.options, output_file, has_format: true };
        if let (false, Some(path)) = (given.names_format, &common.output_file) {
            match format_of_extension(path) {
                Some(format) => common.options.format = format,
                None => common.has_format = false,
            }
        }
        common
    }

    /// The file that the result goes to, or `None` for standard output.
    pub fn output_file(&self) -> Option<&Path> {
        self.output_file.as_deref()
    }

    /// Fails if only the output file's extension could name the format, and it names none.
    pub fn check_format(&self) -> Result<(), Diagnostic> {
        if let (false, Some(path)) = (self.has_format, &self.output_file) {
            let message = format!("the extension of `{}` names no format", path.display());
            let help = "use .txt, .json, .md, .tex, .html, .dot, .svg, .jff, .xml or .csv, or give `--format`";
            return Err(Diagnostic::new(Code::Usage, None, message).help(help));
        }
        Ok(())
    }
}

fn format_of_extension(path: &Path) -> Option<Format> {
    let Some(extension) = path.extension() else { return Some(Format::Text) };
    Some(match extension.to_string_lossy().to_lowercase().as_str() {
        "txt" | "text" | "out" | "tac" | "s" | "asm" | "cfg" | "grammar" => Format::Text,
        "json" => Format::Json,
        "md" | "markdown" => Format::Markdown,
        "tex" => Format::Latex,
        "html" | "htm" => Format::Html,
        "dot" | "gv" => Format::Dot,
        "svg" => Format::Svg,
        "jff" => Format::Jflap,
        "xml" => Format::Moodle,
        "csv" => Format::Csv,
        _ => return None,
    })
}
