//! From the words of a command line to a request. The `complab` program and the workbench both use
//! this module, so the same words give the same result in each.

use crate::command::{Command, SUBCOMMANDS};
use crate::line::{Access, Flag, Inputs, Line, Rule, Takes};
use crate::options::Common;
use clap::builder::{PossibleValue, PossibleValuesParser, ValueParser};
use clap::parser::ValueSource;
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use complab_source::Diagnostic;
use std::ffi::OsString;

/// A newcomer needs an example sooner than a list of options.
const EXAMPLES_FIRST: &str = "{about}\n\n{usage-heading} {usage}{after-help}\n\n{all-args}";

const FIRST_STEPS: &str = "\
To start:
  complab compile sample.txt   Show each stage of compiling a program
  complab serve                Do all of this in a browser
  complab table --help         See a command's examples and options";

/// The commands that the library answers, for clap to parse. If the line's `first_word` is one of
/// them, the others are left out: clap would copy the shared options into each, which takes a tenth
/// of a small job.
pub fn definition(first_word: Option<&str>) -> clap::Command {
    let called = SUBCOMMANDS.iter().find(|own| Some(own.name) == first_word);
    let mut root = clap::Command::new("complab")
        .bin_name("complab")
        .version(env!("CARGO_PKG_VERSION"))
        .about(
            "A compiler that shows its working, for the students and teachers of a compiler course",
        )
        .after_help(FIRST_STEPS)
        .help_template(EXAMPLES_FIRST)
        .max_term_width(110)
        .subcommand_required(true)
        .arg_required_else_help(true);
    root = root.args(common_arguments());
    for subcommand in called.map_or(SUBCOMMANDS, std::slice::from_ref) {
        let title = if subcommand.examples.len() == 1 { "Example" } else { "Examples" };
        let examples = format!("{title}:\n  {}", subcommand.examples.join("\n  "));
        let command = clap::Command::new(subcommand.name).about(subcommand.about);
        let command = command.after_help(examples).help_template(EXAMPLES_FIRST);
        // The options of the other commands are built only if they are needed.
        root = root.subcommand(if called.is_some() {
            with_options(command)
        } else {
            command.defer(with_options)
        });
    }
    root
}

/// In the help, a command's own options come first, and its limits last.
fn with_options(command: clap::Command) -> clap::Command {
    let subcommand = SUBCOMMANDS.iter().find(|own| own.name == command.get_name());
    let flags = subcommand.map_or(Vec::new(), |subcommand| subcommand.flags());
    let (limits, others): (Vec<Flag>, Vec<Flag>) =
        flags.into_iter().partition(|flag| flag.heading == Some("Limits"));
    let has_common = command.get_arguments().next().is_some();
    let command = command.args(others.into_iter().map(argument));
    let command = if has_common { command } else { command.args(common_arguments()) };
    command.args(limits.into_iter().map(argument))
}

fn common_arguments() -> impl Iterator<Item = Arg> {
    (100..)
        .zip(Common::flags())
        .map(|(place, flag)| argument(flag).global(true).display_order(place))
}

fn argument(flag: Flag) -> Arg {
    let mut arg = Arg::new(flag.name).help(flag.help).help_heading(flag.heading);
    if let Some(long) = flag.name.strip_prefix("--") {
        arg = arg.long(long);
    } else if let Some(short) = flag.name.strip_prefix('-') {
        arg = arg.short(short.chars().next());
    }
    if let Some(value_name) = flag.value_name {
        arg = arg.value_name(value_name);
    }
    if let Some(default) = flag.default {
        arg = arg.default_value(default);
    }
    arg = match flag.takes {
        Takes::Nothing => arg.action(ArgAction::SetTrue),
        Takes::Text => arg,
        Takes::Character => arg.value_parser(value_parser!(char)),
        Takes::Name => arg.value_parser(ValueParser::path_buf()),
        Takes::Number(largest) => arg.value_parser(value_parser!(u64).range(..=largest)),
        Takes::OneOf(words) => {
            let values = words.iter().map(|word| {
                let value = PossibleValue::new(word.text).aliases(word.alias);
                word.help.map_or(value.clone(), |help| value.help(help))
            });
            arg.value_parser(PossibleValuesParser::new(values))
        }
    };
    for rule in flag.rules {
        arg = match rule {
            Rule::Short(letter) => arg.short(letter),
            Rule::Alias(alias) => arg.alias(alias),
            Rule::Required => arg.required(true),
            Rule::RequiredUnless(other) => arg.required_unless_present(other),
            Rule::Requires(other) => arg.requires(other),
            Rule::ConflictsWith(other) => arg.conflicts_with(other),
            Rule::Repeats if flag.name.starts_with('-') => arg.action(ArgAction::Append),
            Rule::Repeats => arg.action(ArgAction::Append).num_args(1..),
            Rule::Commas => arg.value_delimiter(','),
            Rule::MayStartWithMinus => arg.allow_hyphen_values(true),
            Rule::Last => arg.last(true),
        };
    }
    arg
}

fn typed(matches: &ArgMatches, name: &str) -> Vec<OsString> {
    if matches.value_source(name) != Some(ValueSource::CommandLine) {
        return Vec::new();
    }
    matches.get_raw(name).into_iter().flatten().map(OsString::from).collect()
}

/// The options that all commands share.
pub fn common_options(matches: &ArgMatches) -> Common {
    Common::from_line(&mut Line { typed: Some(&|name| typed(matches, name)), ..Line::default() })
}

/// A command line for one of the library's commands. Its files are not yet read.
pub struct Call<'a> {
    subcommand: &'static crate::command::Subcommand,
    matches: &'a ArgMatches,
}

impl<'a> Call<'a> {
    /// `None` if the command is one that the front end has added to the [`definition`].
    pub fn new(matches: &'a ArgMatches) -> Option<Call<'a>> {
        let (name, matches) = matches.subcommand()?;
        Some(Call { subcommand: SUBCOMMANDS.iter().find(|own| own.name == name)?, matches })
    }

    /// What a terminal shows while the command takes long.
    pub fn activity(&self) -> &'static str {
        self.subcommand.activity
    }

    /// The command with its files read, and what it may touch besides.
    pub fn read(&self, inputs: &mut dyn Inputs) -> Result<(Command, Access), Diagnostic> {
        let typed = |name: &str| typed(self.matches, name);
        let mut line = Line { typed: Some(&typed), inputs: Some(inputs), ..Line::default() };
        let command = (self.subcommand.from_line)(&mut line)?;
        Ok((command, line.access))
    }
}
