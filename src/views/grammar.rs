//! Reading a grammar for any command, and showing it as it was read.

use crate::input::Source;
use crate::json::Object;
use crate::session::{Outcome, Session};
use clap::{Args, ValueEnum};
use complab_parser::{
    First, Follow, Grammar, ReadOptions, Reading, Spacing, Symbol, Useless, read_grammar,
};
use complab_report::{Document, Table};
use complab_source::{Diagnostics, Limit, counted};
use serde_json::json;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

/// A grammar file and how to read it.
#[derive(Args)]
pub struct GrammarFile {
    /// The grammar, or - for standard input
    pub file: PathBuf,
    #[command(flatten)]
    pub notation: Notation,
}

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Reading a grammar, where the guess is wrong")]
pub struct Notation {
    /// The word that stands for ε, or `none`
    #[arg(long, value_name = "WORD", allow_hyphen_values = true)]
    epsilon: Option<String>,
    /// The start symbol [default: the first head]
    #[arg(long, value_name = "SYMBOL")]
    start: Option<String>,
    /// How the symbols of a body are told apart
    #[arg(long)]
    symbols: Option<Symbols>,
    /// The character between alternatives
    #[arg(long, value_name = "CHAR")]
    separator: Option<char>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Symbols {
    /// E->E+T: one character each, except heads, id and num
    Packed,
    /// stmt -> if expr then stmt: words
    Spaced,
}

/// A grammar with the file that it came from.
pub struct Loaded {
    pub source: Rc<Source>,
    pub reading: Reading,
}

/// The FIRST and FOLLOW sets take a bit for each terminal and symbol. This many bits go with one
/// state of `--max-states`.
const BITS_PER_STATE: usize = 2000;

impl Notation {
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        (options.epsilon, options.start, options.separator) =
            (self.epsilon.clone(), self.start.clone(), self.separator);
        options.spacing =
            self.symbols.map(|symbols| [Spacing::Packed, Spacing::Spaced][symbols as usize]);
        options
    }

    pub fn load(&self, session: &mut Session, path: &Path) -> Outcome<Loaded> {
        let source = session.read(path)?;
        Loaded::new(session, source, &self.options())
    }
}

impl GrammarFile {
    pub fn load(&self, session: &mut Session) -> Outcome<Loaded> {
        self.notation.load(session, &self.file)
    }
}

impl Loaded {
    pub fn new(
        session: &mut Session,
        source: Rc<Source>,
        options: &ReadOptions,
    ) -> Outcome<Loaded> {
        let read = |diagnostics: &mut Diagnostics| {
            read_grammar(&source.text, options, diagnostics).inspect(|reading| {
                Useless::new(&reading.grammar).warn(&reading.grammar, diagnostics)
            })
        };
        let reading = session.need(&source, read)?;
        let most = session.options.max_states.max(500_000).saturating_mul(BITS_PER_STATE);
        if reading.grammar.symbol_count().saturating_mul(reading.grammar.lookaheads().len()) > most
        {
            return Err(Limit {
                work: "the grammar's table of symbols by terminals",
                limit: most as u64,
                unit: "cells",
                flag: "--max-states",
            }
            .into());
        }
        Ok(Loaded { source, reading })
    }

    pub fn grammar(&self) -> &Grammar {
        &self.reading.grammar
    }

    /// `complab VERB FILE`, to which a hint adds its options.
    pub fn command(&self, verb: &str) -> String {
        format!(
            "complab {verb} {}",
            shell_word(if self.source.name.starts_with('<') { "FILE" } else { &self.source.name })
        )
    }

    pub fn how_read(&self) -> String {
        format!("Read as: {}.", self.reading.conventions.join("; "))
    }

    pub fn size(&self) -> String {
        let grammar = self.grammar();
        let counts = [
            (grammar.productions().len(), "production"),
            (grammar.nonterminals().len(), "nonterminal"),
            (grammar.terminals().len(), "terminal"),
        ];
        counts.map(|(count, noun)| counted(count, noun)).join(", ")
    }

    /// Starts a document with the numbered productions and how the file was read. `augmented` adds
    /// production 0.
    pub fn document(&self, title: &str, augmented: bool) -> Document<'_> {
        let grammar = self.grammar();
        let mut document = Document::new(format!("{title} {}", self.source.name));
        document.heading("Grammar").push(productions_table(grammar, augmented));
        let names = |symbols: &mut dyn Iterator<Item = Symbol>| {
            symbols.map(|symbol| grammar.name(symbol)).collect::<Vec<_>>().join(" ")
        };
        let start = ("Start symbol", grammar.name(grammar.start()).to_string());
        let symbols = [
            ("Nonterminals", names(&mut grammar.nonterminals())),
            ("Terminals", names(&mut grammar.terminals())),
        ];
        let mut declared: Vec<_> = grammar
            .terminals()
            .filter_map(|terminal| Some((grammar.precedence(terminal)?, terminal)))
            .collect();
        declared.sort_by_key(|(precedence, _)| precedence.level);
        let levels = declared.chunk_by(|a, b| a.0 == b.0).map(|level| {
            format!(
                "{} {}",
                level[0].0.associativity.directive(),
                names(&mut level.iter().map(|pair| pair.1))
            )
        });
        let precedence = (!declared.is_empty())
            .then(|| ("Precedence, lowest first", levels.collect::<Vec<_>>().join(";  ")));
        document
            .push(Table::facts([start].into_iter().chain(symbols).chain(precedence)))
            .paragraph(self.how_read());
        document
    }
}

/// `text` as one word of a shell command.
pub fn shell_word(text: &str) -> String {
    let is_plain =
        !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
    if is_plain { text.into() } else { format!("'{}'", text.replace('\'', "'\\''")) }
}

pub fn productions_table(grammar: &Grammar, augmented: bool) -> Table<'_> {
    let productions =
        grammar.production(0).filter(|_| augmented).into_iter().chain(grammar.productions());
    Table::new(
        &["", ""],
        productions
            .map(|production| [format!("({})", production.number()), grammar.show(production)]),
    )
    .right(&[0])
}

pub fn names(grammar: &Grammar, symbols: impl IntoIterator<Item = Symbol>) -> Vec<&str> {
    symbols.into_iter().map(|symbol| grammar.name(symbol)).collect()
}

/// `start` and `productions`.
pub fn grammar_json(object: &mut Object, grammar: &Grammar) -> io::Result<()> {
    object.set("start", grammar.name(grammar.start()))?;
    let production = |production| json!({"head": grammar.name(grammar.head(production)), "body": names(grammar, grammar.body(production).iter().copied())});
    object.array("productions", grammar.productions().map(production))
}

/// An object with a member for each nonterminal.
pub fn by_nonterminal<T: serde::Serialize>(
    object: &mut Object,
    key: &str,
    grammar: &Grammar,
    member: impl Fn(Symbol) -> T,
) -> io::Result<()> {
    object.object(key, |object| {
        grammar
            .nonterminals()
            .try_for_each(|symbol| object.set(grammar.name(symbol), member(symbol)))
    })
}

pub fn sets_json(
    object: &mut Object,
    grammar: &Grammar,
    first: &First,
    follow: &Follow,
) -> io::Result<()> {
    let epsilon = |symbol| first.nullable().contains(symbol).then_some("ε");
    by_nonterminal(object, "first", grammar, |symbol| {
        names(grammar, first.of(symbol)).into_iter().chain(epsilon(symbol)).collect::<Vec<_>>()
    })?;
    by_nonterminal(object, "follow", grammar, |symbol| names(grammar, follow.of(symbol)))
}

pub fn sets_table<'a>(grammar: &'a Grammar, first: &'a First, follow: &'a Follow) -> Table<'a> {
    let row = |symbol| {
        let is_nullable = first.nullable().contains(symbol);
        [
            grammar.name(symbol).into(),
            if is_nullable { "yes" } else { "no" }.into(),
            grammar.show_set(first.of(symbol), is_nullable),
            grammar.show_set(follow.of(symbol), false),
        ]
    };
    Table::new(&["Nonterminal", "Nullable", "FIRST", "FOLLOW"], grammar.nonterminals().map(row))
}
