//! `complab lex`

pub(super) mod request;

use super::automata::lazy_dfa_note;
use crate::command::Lex;
use crate::context::Context;
use crate::failure::Outcome;
use crate::options::Detail;
use crate::present::{Answer, Out};
use crate::views::automata::{AutomatonView, Names};
use crate::views::walk;
use crate::{LongText, Source, Status};
use complab_irgen::{C_TOKENS, lexical_error};
use complab_lexer::{Dfa, Lexeme, Scanner, Spec, Syntax};
use complab_report::{Block, Row, Table};
use complab_source::{Diagnostics, counted, decode, fold};
use std::io::Read;
use std::sync::Arc;

/// The class of a word that no rule matches, unless the spec names one with `Otherwise`.
const INVALID: &str = "Invalid Input or Undefined";

pub(super) struct Lexed {
    source: Arc<Source>,
    scanner: Scanner,
    /// The spec's classes, and then [`INVALID`].
    class_names: Vec<String>,
    /// Only one of these two is filled, as [`Mode::only_counts`] says.
    counts: Vec<u64>,
    tokens: Vec<Lexeme>,
    mode: Mode,
    is_built_in: bool,
    has_errors: bool,
    detail: Detail,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Mode {
    pub words: bool,
    pub only_counts: bool,
    pub syntax: Option<Syntax>,
}

pub(super) fn run(context: &mut Context, command: Lex) -> Outcome<Lexed> {
    let spec = match command.spec {
        Some(file) => Some(context.decode(file)?),
        None => None,
    };
    let mode = Mode { words: command.words, only_counts: command.count, syntax: command.syntax };
    let source = context.decode(command.text)?;
    let mut lexed = Lexed::new(context, spec, source, mode)?;
    if let Some(text) = command.long_text {
        if context.options.encoding.is_none() && lexed.count_in_pieces(&*text).is_some() {
            return Ok(lexed);
        }
        lexed.source = context.decode(text.whole()?)?;
    }
    lexed.scan(context)
}

/// Scans `source` by `spec`, or by the built-in spec.
pub(super) fn lex(
    context: &mut Context,
    spec: Option<Arc<Source>>,
    source: Arc<Source>,
    mode: Mode,
) -> Outcome<Lexed> {
    Lexed::new(context, spec, source, mode)?.scan(context)
}

/// Whether a file that starts so is text with no byte-order mark and no fence of Markdown.
fn starts_plainly(start: &[u8]) -> bool {
    let first = start.trim_ascii_start().first();
    first.is_some_and(|byte| byte.is_ascii_graphic() && *byte != b'`')
        && decode(start.to_vec()).is_ok()
}

fn build_scanner(
    context: &mut Context,
    source: &Arc<Source>,
    syntax: Option<Syntax>,
) -> Outcome<Scanner> {
    let spec =
        context.run_reader(source, |diagnostics| Spec::read(source.text(), syntax, diagnostics))?;
    let max_states = context.options.max_states;
    let mut scanner =
        context.run_stage(source, |diagnostics| Scanner::new(spec, max_states, diagnostics))?;
    scanner.limit_work(max_states);
    if let Some(limit) = scanner.passed_limit() {
        context.report(source, lazy_dfa_note(limit));
    }
    Ok(scanner)
}

impl Lexed {
    /// Builds the scanner. Nothing is scanned yet.
    fn new(
        context: &mut Context,
        spec: Option<Arc<Source>>,
        source: Arc<Source>,
        mut mode: Mode,
    ) -> Outcome<Lexed> {
        mode.only_counts |= context.detail.summary;
        let is_built_in = spec.is_none();
        let spec = spec.unwrap_or_else(|| Arc::new(Source::new("the built-in spec", C_TOKENS)));
        let scanner = build_scanner(context, &spec, mode.syntax)?;

        let mut class_names: Vec<String> =
            scanner.spec().classes().iter().map(|class| class.name.clone()).collect();
        class_names.push(INVALID.into());
        Ok(Lexed {
            source,
            scanner,
            counts: vec![0; class_names.len()],
            class_names,
            tokens: Vec::new(),
            mode,
            is_built_in,
            has_errors: false,
            detail: context.detail,
        })
    }

    fn scan(mut self, context: &mut Context) -> Outcome<Lexed> {
        if self.mode.words {
            self.scan_words();
        } else {
            context.run_stage(&self.source.clone(), |diagnostics| self.scan_tokens(diagnostics));
        }
        self.scanner.check_work()?;
        Ok(self)
    }

    /// `None` if the text must be read whole.
    fn count_in_pieces(&mut self, text: &dyn LongText) -> Option<()> {
        let mut start = Vec::new();
        text.open_at(0).ok()?.take(4096).read_to_end(&mut start).ok()?;
        if !self.mode.only_counts || self.mode.words || !starts_plainly(&start) {
            return None;
        }
        let (open, class_count) = (|offset| text.open_at(offset), self.good_class_count());
        let counts = self.scanner.count_in_pieces(&open, text.length(), class_count)?;
        self.counts[..class_count].copy_from_slice(&counts);
        Some(())
    }

    /// The classes of the built-in spec that stand for errors come after so many others.
    fn good_class_count(&self) -> usize {
        let is_error = |name: &String| self.is_built_in && name.starts_with("Malformed");
        self.class_names.iter().position(is_error).unwrap_or(self.class_names.len())
    }

    fn scan_words(&mut self) {
        let invalid = self.class_names.len() as u32 - 1;
        self.scanner.scan_words(self.source.text(), |mut word| {
            if word.class == Lexeme::STRAY {
                word.class = invalid;
            }
            if self.mode.only_counts {
                self.counts[word.class as usize] += 1;
            } else {
                self.tokens.push(word);
            }
        });
    }

    fn scan_tokens(&mut self, diagnostics: &mut Diagnostics) {
        let (text, names) = (self.source.text(), &self.class_names);
        let class_count = self.good_class_count();
        let mut report_error = |Lexeme { class, span }| {
            lexical_error(names.get(class as usize).map(String::as_str), text, span, diagnostics);
        };
        if self.mode.only_counts {
            self.scanner.count(text, &mut self.counts[..class_count], &mut report_error);
        } else {
            self.scanner.scan(text, |lexeme| {
                if (lexeme.class as usize) < class_count {
                    self.tokens.push(lexeme);
                } else {
                    report_error(lexeme);
                }
            });
        }
        self.has_errors = diagnostics.has_errors();
    }
}

impl Answer for Lexed {
    fn title(&self) -> String {
        format!("Tokens of {}", self.source.short_name())
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        let shows_rules = self.detail.steps || !self.is_built_in && !self.mode.only_counts;
        if shows_rules {
            self.rules(out);
        }
        if let Some(dfa) = self.scanner.dfa() {
            self.dfa(out, dfa);
        }
        if self.mode.only_counts {
            self.class_counts(out, shows_rules);
        } else {
            self.token_list(out, shows_rules);
        }
    }

    fn status(&self) -> Status {
        Status::answered_if(!self.has_errors)
    }
}

impl Lexed {
    fn class_name(&self, class: u32) -> &str {
        &self.class_names[class as usize]
    }

    fn rules<'a>(&'a self, out: &mut Out<'a>) {
        let spec = self.scanner.spec();
        let otherwise = spec.otherwise().map(|class| self.class_name(class));
        let syntax = if spec.is_lex_file() { "flex" } else { spec.syntax().name() };
        match out {
            Out::Json(json) => {
                json.set("syntax", syntax);
                json.objects("rules", spec.rules(), |json, (class, pattern)| {
                    json.set("class", &class.name);
                    json.set("pattern", pattern);
                    json.set("skip", class.skip);
                });
                json.set("otherwise", otherwise);
            }
            Out::Document(document) => {
                let mut rows = Vec::new();
                for (class, pattern) in spec.rules() {
                    let keyword = if class.skip { "skip " } else { "" };
                    rows.push([format!("{keyword}{}", class.name), pattern.into()]);
                }
                if let Some(name) = otherwise {
                    rows.push([name.into(), "anything else".into()]);
                }
                document.section("rules", format!("Rules, in the {syntax} syntax"));
                document.push(Table::new(&["Class", "Pattern"], rows));
            }
        }
    }

    fn dfa<'a>(&'a self, out: &mut Out<'a>, dfa: &'a Dfa) {
        let view = AutomatonView::dfa(dfa, &Names::Numbers);
        let class_of =
            move |state| dfa.accepts(state).map(|class| self.class_name(class).to_string());
        match (out, self.detail.steps) {
            (Out::Json(json), true) => json.object("dfa", |json| {
                view.json(json);
                json.array("classes", dfa.states().map(class_of));
            }),
            (Out::Document(document), true) => {
                let accepts = Box::new(move |state| class_of(state).unwrap_or_default());
                document.section(
                    "dfa",
                    format!("The combined minimal DFA: {}", counted(view.state_count(), "state")),
                );
                document
                    .push(view.grid(Some(("Accepts", accepts))))
                    .push(view.captioned_graph("dfa", class_of));
            }
            (Out::Json(_), false) => {}
            (Out::Document(document), false) => {
                document.push(view.captioned_graph("dfa", class_of).on_request());
            }
        }
    }

    fn class_counts<'a>(&'a self, out: &mut Out<'a>, has_heading: bool) {
        let used = self.class_names.iter().zip(&self.counts).filter(|&(_, &count)| count > 0);
        match out {
            Out::Json(json) => json.object("counts", |json| {
                for (name, count) in used {
                    json.set(name, count);
                }
            }),
            Out::Document(document) => {
                let mut rows: Vec<[String; 2]> =
                    used.map(|(name, count)| [name.clone(), count.to_string()]).collect();
                rows.push(["Total".into(), self.counts.iter().sum::<u64>().to_string()]);
                if has_heading {
                    document.section("counts", "Counts");
                }
                document.push(Table::new(&["Class", "Count"], rows).right(&[1]));
            }
        }
    }

    fn token_list<'a>(&'a self, out: &mut Out<'a>, has_heading: bool) {
        let source = &self.source;
        let traced_dfa = if self.detail.steps { self.scanner.dfa() } else { None };
        match out {
            Out::Json(json) => json.objects("tokens", &self.tokens, |json, token| {
                let position = source.position(token.span);
                json.set("class", self.class_name(token.class));
                json.set("text", source.at(token.span));
                json.set("line", position.line);
                json.set("column", position.column);
                if let Some(dfa) = traced_dfa {
                    json.set("path", path(dfa, source.at(token.span)));
                }
            }),
            Out::Document(document) => {
                if has_heading {
                    document.section("source", "Source").push(Block::Source(source.text()));
                    document.section("tokens", if self.mode.words { "Words" } else { "Tokens" });
                }
                let mut heads =
                    vec!["At", if self.mode.words { "Word" } else { "Lexeme" }, "Class"];
                if traced_dfa.is_some() {
                    heads.push("Path in the DFA");
                }
                let rows = self.tokens.iter().map(move |token| {
                    let (text, position) = (source.at(token.span), source.position(token.span));
                    let place = format!("{}:{}", position.line, position.column);
                    let mut cells = vec![place, text.into(), self.class_name(token.class).into()];
                    if let Some(dfa) = traced_dfa {
                        cells.push(path(dfa, text));
                    }
                    let row = Row::from(cells).linked(token.span.start..token.span.end);
                    if traced_dfa.is_some() { row.ending_in_prose() } else { row }
                });
                document.push(Table::new(&heads, rows));
            }
        }
    }
}

/// The way of a token through the DFA, and why it is not accepted if it is not.
fn path(dfa: &Dfa, text: &str) -> String {
    // The scanner may have read a word processor's character as the one that was typed.
    let word = if dfa.walk(text).accepted.is_some() { text.into() } else { fold(text) };
    let walk = dfa.walk(&word);
    let path = walk::path(&walk, &word, &Names::Numbers);
    match dfa.rejection(&walk) {
        Some(rejection) => format!("{path}; {}", walk::reason(&rejection, &Names::Numbers)),
        None => path,
    }
}
