//! `complab lex`

use super::automata::{SyntaxName, lazy_note};
use crate::input::Source;
use crate::json::Object;
use crate::session::{Outcome, Session, Verdict};
use crate::views::automata::{View, path, rejection};
use clap::Args;
use complab_irgen::{C_TOKENS, lexical_error};
use complab_lexer::{Lexeme, Scanner, Spec, State};
use complab_report::{Block, Document, Row, Table};
use complab_source::{Diagnostics, Span, as_typed, counted};
use serde::Serialize;
use std::io;
use std::path::PathBuf;
use std::rc::Rc;

#[derive(Args)]
pub struct Arguments {
    /// The text, or - for standard input
    file: PathBuf,
    /// A token spec [default: that of the C-like language]
    #[arg(long, value_name = "SPEC")]
    spec: Option<PathBuf>,
    #[command(flatten)]
    mode: Mode,
}

#[derive(Args, Clone, Copy, Default)]
pub struct Mode {
    /// Class each word between white space as a whole
    #[arg(long)]
    pub words: bool,
    /// Print how many tokens each class has
    #[arg(long)]
    pub count: bool,
    /// The syntax of the spec's patterns [default: sheet if one has a class in round brackets, else
    /// standard]
    #[arg(long)]
    pub syntax: Option<SyntaxName>,
}

/// The class of a word that no rule matches, unless the spec names one with `Otherwise`.
const INVALID: &str = "Invalid Input or Undefined";

pub fn run(session: &mut Session, arguments: &Arguments) -> Outcome {
    let spec = arguments.spec.as_deref().map(|path| session.read(path)).transpose()?;
    let source = session.read(&arguments.file)?;
    lex(session, spec, &source, arguments.mode)
}

pub fn lex(
    session: &mut Session,
    spec: Option<Rc<Source>>,
    source: &Rc<Source>,
    mode: Mode,
) -> Outcome {
    let is_built_in = spec.is_none();
    let spec_source = spec.unwrap_or_else(|| Rc::new(Source::new("the built-in spec", C_TOKENS)));
    let spec = session.need(&spec_source, |diagnostics| {
        Spec::read(&spec_source.text, mode.syntax.map(Into::into), diagnostics)
    })?;
    let max_states = session.options.max_states;
    let mut scanner =
        session.with(&spec_source, |diagnostics| Scanner::new(spec, max_states, diagnostics))?;
    scanner
        .passed_limit()
        .into_iter()
        .for_each(|limit| session.report(&spec_source, lazy_note(limit).into()));

    let mut names: Vec<String> =
        scanner.spec().classes().iter().map(|class| class.name.clone()).collect();
    names.push(INVALID.into());
    let only_counts = mode.count || session.options.summary;
    let (mut counts, mut tokens, mut diagnostics) =
        (vec![0; names.len()], Vec::new(), Diagnostics::default());
    if mode.words {
        let invalid = scanner.spec().otherwise().unwrap_or(names.len() as u32 - 1);
        for word in
            source.text.split(|c| as_typed(c).is_whitespace()).filter(|word| !word.is_empty())
        {
            let class = scanner.classify(word).unwrap_or(invalid);
            if scanner.spec().classes().get(class as usize).is_none_or(|class| !class.skip) {
                counts[class as usize] += 1;
                tokens.extend(
                    (!only_counts).then(|| Lexeme { class, span: Span::of(word, &source.text) }),
                );
            }
        }
    } else {
        // The classes of the built-in spec that stand for errors come last.
        let first_error =
            names.iter().position(|name| is_built_in && name.starts_with("Malformed"));
        let (counts, tokens) = (&mut counts[..first_error.unwrap_or(names.len())], &mut tokens);
        let report = &mut |Lexeme { class, span }| {
            lexical_error(
                names.get(class as usize).map(String::as_str),
                &source.text,
                span,
                &mut diagnostics,
            )
        };
        if only_counts {
            scanner.scan(&source.text, move |lexeme| _ = count(counts, lexeme, report));
        } else {
            scanner.scan(&source.text, move |lexeme| tokens.extend(count(counts, lexeme, report)));
        }
    }
    let is_fine = !diagnostics.has_errors();
    session.report(source, diagnostics);

    let steps = session.options.steps;
    let lexed = Lexed {
        source,
        scanner: &scanner,
        names: &names,
        counts,
        tokens,
        only_counts,
        words: mode.words,
        steps,
        shows_rules: !is_built_in,
    };
    let name = |state: State| state.index().to_string();
    session.answer(|object| lexed.json(object), || lexed.document(&name))?;
    Ok(Verdict::of(is_fine))
}

/// Counts a token and gives it back, unless its class is an error, which has no count.
#[inline(always)]
fn count(counts: &mut [u64], lexeme: Lexeme, report: &mut impl FnMut(Lexeme)) -> Option<Lexeme> {
    #[cold]
    #[inline(never)]
    fn rarely(report: &mut impl FnMut(Lexeme), class: u32, start: u32, end: u32) {
        report(Lexeme { class, span: Span { start, end } })
    }
    let Some(count) = counts.get_mut(lexeme.class as usize) else {
        rarely(report, lexeme.class, lexeme.span.start, lexeme.span.end);
        return None;
    };
    *count += 1;
    Some(lexeme)
}

struct Lexed<'a> {
    source: &'a Source,
    scanner: &'a Scanner,
    names: &'a [String],
    counts: Vec<u64>,
    tokens: Vec<Lexeme>,
    only_counts: bool,
    words: bool,
    steps: bool,
    shows_rules: bool,
}

#[derive(Serialize)]
struct Token<'a> {
    class: &'a str,
    text: &'a str,
    line: u32,
    column: u32,
}

impl<'a> Lexed<'a> {
    fn token(&self, lexeme: &Lexeme) -> Token<'a> {
        let position = self.source.position(lexeme.span);
        Token {
            class: &self.names[lexeme.class as usize],
            text: self.source.at(lexeme.span),
            line: position.line,
            column: position.column,
        }
    }

    fn counted(&self) -> impl Iterator<Item = (&str, u64)> {
        self.names
            .iter()
            .zip(&self.counts)
            .filter(|(_, count)| **count > 0)
            .map(|(name, &count)| (name.as_str(), count))
    }

    fn json(&self, object: &mut Object) -> io::Result<()> {
        if self.only_counts {
            object.object("counts", |object| {
                self.counted().try_for_each(|(name, count)| object.set(name, count))
            })?;
        } else {
            object.array("tokens", self.tokens.iter().map(|lexeme| self.token(lexeme)))?;
        }
        let name = |state: State| state.index().to_string();
        let dfa = self.scanner.dfa().filter(|_| self.steps);
        dfa.into_iter().try_for_each(|dfa| {
            object.object("dfa", |object| View::dfa(dfa, &name, false).json(object))
        })
    }

    fn document(&'a self, name: &'a dyn Fn(State) -> String) -> Document<'a> {
        let mut document = Document::new(format!("Tokens of {}", self.source.name));
        let spec = self.scanner.spec();
        let has_sections = self.steps || self.shows_rules && !self.only_counts;
        if has_sections {
            let rules = spec.rules().map(|(class, pattern)| {
                [format!("{}{}", if class.skip { "skip " } else { "" }, class.name), pattern.into()]
            });
            let otherwise = spec
                .otherwise()
                .map(|class| [self.names[class as usize].clone(), "anything else".into()]);
            document
                .heading(format!("Rules, in the {} syntax", spec.syntax().name()))
                .push(Table::new(&["Class", "Pattern"], rules.chain(otherwise)));
        }
        if let Some(dfa) = self.scanner.dfa() {
            let class =
                move |state| dfa.accepts(state).map(|class| self.names[class as usize].clone());
            let view = View::dfa(dfa, name, false);
            if self.steps {
                document.heading(format!(
                    "The combined minimal DFA: {}",
                    counted(view.count(), "state")
                ));
                document.push(view.grid(Some((
                    "Accepts",
                    Box::new(move |state| class(state).unwrap_or_default()),
                ))));
            }
            document.push(if self.steps {
                view.graph("dfa", class)
            } else {
                view.graph("dfa", class).on_request()
            });
        }
        if self.only_counts {
            let rows = self
                .counted()
                .chain([("Total", self.counts.iter().sum())])
                .map(|(name, count)| [name.into(), count.to_string()]);
            has_sections.then(|| document.heading("Counts"));
            document.push(Table::new(&["Class", "Count"], rows).right(&[1]));
            return document;
        }
        if has_sections {
            document
                .heading("Source")
                .push(Block::Source(&self.source.text))
                .heading(if self.words { "Words" } else { "Tokens" });
        }
        let traced = self.scanner.dfa().filter(|_| self.steps);
        let row = move |lexeme: &Lexeme| {
            let Token { class, text, line, column } = self.token(lexeme);
            let way = traced.map(|dfa| {
                let word = complab_source::fold(text);
                let word = if dfa.walk(text).accepted.is_some() { text } else { &word };
                let walk = dfa.walk(word);
                path(&walk, word, name)
                    + &walk.accepted.map_or_else(
                        || format!("; {}", rejection(dfa, &walk, name)),
                        |_| String::new(),
                    )
            });
            Row::from(
                [format!("{line}:{column}"), text.into(), class.into()]
                    .into_iter()
                    .chain(way)
                    .collect::<Vec<_>>(),
            )
            .linked(lexeme.span.start..lexeme.span.end)
        };
        let heads = ["At", if self.words { "Word" } else { "Lexeme" }, "Class", "Path in the DFA"];
        document.push(Table::new(
            &heads[..3 + usize::from(traced.is_some())],
            self.tokens.iter().map(row),
        ));
        document
    }
}
