//! The commands and the options that all of them share.

use crate::commands;
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

/// A compiler front end that shows its working
#[derive(Parser)]
#[command(
    version,
    max_term_width = 110,
    after_help = "Example:\n  complab compile samples/sample.txt"
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compile a program, and show its tokens, syntax tree, symbols and intermediate code
    #[command(
        after_help = "Examples:\n  complab compile samples/sample.txt\n  echo 'a = -b + c * d' | complab compile - --emit postfix,quads"
    )]
    Compile(commands::compile::Arguments),
    /// Compile a program, and interpret its three-address code
    #[command(after_help = "Example:\n  complab run samples/programs/sort.c")]
    Run(commands::run::Arguments),
    /// Split a file into tokens, by the built-in token spec or your own
    #[command(
        after_help = "Examples:\n  complab lex samples/sample.txt\n  complab lex samples/labs/05/input.txt --spec samples/labs/05/tokens.txt --words"
    )]
    Lex(commands::lex::Arguments),
    /// Turn a regular expression into an ε-NFA, an ε-free NFA, a DFA and a minimal DFA
    #[command(
        after_help = "Examples:\n  complab regex '(a|b)*abb' --steps\n  complab regex '(a*b*)*' --equals '(a|b)*' --summary"
    )]
    Regex(commands::automata::RegexArguments),
    /// Determinise and minimise an automaton that you typed
    #[command(
        after_help = "Example:\n  complab automaton samples/automata/ends-in-01.txt --test 1101"
    )]
    Automaton(commands::automata::AutomatonArguments),
    /// Analyse a grammar: FIRST and FOLLOW, its defects, its classes and its ambiguity
    #[command(after_help = "Example:\n  complab grammar samples/grammars/dangling-else.txt --why")]
    Grammar(commands::grammar::Arguments),
    /// Rewrite a grammar; with no option, remove its left recursion and factor it
    #[command(
        after_help = "Example:\n  complab transform samples/grammars/expressions.txt --left-recursion --steps"
    )]
    Transform(commands::transform::Arguments),
    /// Build an LL(1), LR or operator-precedence table, and explain its conflicts
    #[command(
        after_help = "Example:\n  complab table samples/grammars/expressions.txt --method slr"
    )]
    Table(commands::table::Arguments),
    /// Parse an input by any method of the course, step by step
    #[command(
        after_help = "Example:\n  complab parse samples/grammars/expressions.txt 'id + id * id' --method slr"
    )]
    Parse(commands::parse::Arguments),
    /// Run a syntax-directed translation scheme on an input
    #[command(
        after_help = "Example:\n  complab translate samples/schemes/calculator.txt '(3 + 4) * 5'"
    )]
    Translate(commands::translate::Arguments),
    /// List the problems of the lab sheet, or run one
    #[command(after_help = "Examples:\n  complab lab\n  complab lab 16")]
    Lab(commands::lab::Arguments),
    /// Mark sets, a table, a grammar or code that you worked out by hand
    #[command(
        after_help = "Example:\n  complab check sets samples/grammars/predictive.txt samples/answers/sets.txt"
    )]
    Check(commands::check::Arguments),
    /// Print a script that lets a shell complete these commands
    #[command(after_help = "Example:\n  complab completions bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    /// What a terminal shows while the command takes long.
    pub fn activity(&self) -> &'static str {
        match self {
            Command::Compile(_) => "Compiling",
            Command::Run(_) => "Running",
            Command::Lex(_) => "Scanning",
            Command::Regex(_) | Command::Automaton(_) => "Building the automata",
            Command::Grammar(_) => "Analysing the grammar",
            Command::Transform(_) => "Transforming the grammar",
            Command::Table(_) => "Building the table",
            Command::Parse(_) | Command::Translate(_) => "Parsing",
            Command::Check(_) => "Marking",
            Command::Lab(_) | Command::Completions { .. } => "Working",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    #[value(alias = "md")]
    Markdown,
    #[value(alias = "tex")]
    Latex,
    Html,
    Dot,
    Svg,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Common {
    /// The output format [default: by the extension of --output, or text]
    #[arg(long, global = true)]
    pub format: Option<Format>,
    /// Write the result to FILE
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Show the working
    #[arg(long, global = true, conflicts_with = "summary")]
    pub steps: bool,
    /// Print counts and verdicts alone
    #[arg(long, global = true)]
    pub summary: bool,
    /// In SVG or DOT, draw this picture in place of the main one
    #[arg(long, global = true, value_name = "NAME")]
    pub picture: Option<String>,
    /// Draw only the neighbourhood of the state or node N
    #[arg(long, global = true, value_name = "N")]
    pub around: Option<String>,

    /// The most states of a DFA or an LR automaton
    #[arg(
        long,
        global = true,
        value_name = "N",
        default_value_t = 500_000,
        help_heading = "Limits"
    )]
    pub max_states: usize,
    /// The most nodes in a picture
    #[arg(long, global = true, value_name = "N", default_value_t = 300, help_heading = "Limits")]
    pub max_nodes: usize,
    /// The largest input file, in MiB
    #[arg(long, global = true, value_name = "N", default_value_t = 1024, help_heading = "Limits", value_parser = clap::value_parser!(u64).range(..4096))]
    pub max_input: u64,
    /// The most diagnostics that are printed
    #[arg(long, global = true, value_name = "N", default_value_t = 50, help_heading = "Limits")]
    pub max_diagnostics: usize,
}
