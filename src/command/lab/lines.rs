//! The labs that take an input on each line. A bad line gets its reason, and the others still run.

use super::own_grammar::{grammar_length, is_aside};
use super::sheet::{LabEngine, Problem};
use crate::Source;
use crate::command::translate;
use crate::context::Context;
use crate::failure::Outcome;
use crate::loaded::Loaded;
use crate::options::Detail;
use crate::present::{Answer, Out};
use crate::views::parse::{self, ParseView};
use crate::views::translation::{self, TranslationView};
use complab_lexer::{DEFAULT_MAX_STATES, Lexeme, Scanner, Spec};
use complab_parser::{
    Attribute, DEFAULT_MAX_STEPS, Engine, InputToken, Parse, ParseOptions, ReadOptions, Scheme,
    Translation, split_input,
};
use complab_report::{Row, Table};
use complab_source::{Code, Diagnostic, Diagnostics, Severity, lines};
use std::sync::Arc;

pub(super) struct Lines {
    loaded: Loaded,
    engine: Engine,
    /// The actions, for a lab that translates.
    scheme: Option<Scheme>,
    /// For a record: the construction of the table.
    table: Option<Box<dyn Answer>>,
    results: Vec<LineResult>,
    shows_work: bool,
    detail: Detail,
}

struct LineResult {
    input: String,
    /// `None` if the parser passed its limit.
    parse: Option<Parse>,
    translation: Option<Translation>,
    /// Why the line is rejected, if it is.
    reason: Option<String>,
}

pub(super) fn run(
    context: &mut Context,
    problem: &Problem,
    input: &Arc<Source>,
    notation: &ReadOptions,
) -> Outcome<Lines> {
    let (about, detail) = (&problem.about, context.detail);
    let translates = about.engine == LabEngine::Translate;
    let shows_work = !detail.summary && (!about.verdicts_only || detail.steps);

    let own_length = if about.own_grammar { grammar_length(input.text()) } else { 0 };
    let (own_grammar, sentences) = input.text().split_at(own_length);
    let loaded = match problem.source(if translates { "scheme.txt" } else { "grammar.txt" }) {
        Some(built_in) if own_grammar.is_empty() => {
            let mut notation = ReadOptions::default();
            notation.scheme = translates;
            Loaded::from_source(context, built_in, &notation)?
        }
        _ => Loaded::from_source(
            context,
            Arc::new(Source::new(input.name(), own_grammar)),
            notation,
        )?,
    };
    let mut scanner = lab_scanner(context, problem)?;
    let (scheme, engine) = if translates {
        let (scheme, engine) =
            translate::prepare(context, &loaded, problem.method(), DEFAULT_MAX_STEPS)?;
        (Some(scheme), engine)
    } else {
        let mut options = ParseOptions::default();
        options.method = problem.method();
        options.keep_work = shows_work;
        (None, loaded.engine(context, options)?)
    };

    let table = if translates {
        None
    } else {
        crate::command::table::for_record(context, &loaded, &engine)?
    };
    let mut lab = Lines { loaded, engine, scheme, table, results: Vec::new(), shows_work, detail };
    for (line, _) in lines(sentences) {
        let is_remark = line.starts_with("//") || !own_grammar.is_empty() && is_aside(line);
        if !is_remark {
            let tokens = lab.tokens(scanner.as_mut(), line);
            lab.results.push(lab.run_line(line, &tokens));
        }
    }
    if lab.results.is_empty() {
        let warning = Diagnostic::new(
            Code::Ambiguous,
            None,
            format!("`{}` has no input to run", input.name()),
        );
        context.report(input, warning.help(format!("this lab takes {}", about.input)));
    }
    Ok(lab)
}

/// The scanner of a lab that has a token spec. Its classes are the grammar's terminals.
fn lab_scanner(context: &mut Context, problem: &Problem) -> Outcome<Option<Scanner>> {
    let Some(source) = problem.source("tokens.txt") else { return Ok(None) };
    let spec =
        context.run_reader(&source, |diagnostics| Spec::read(source.text(), None, diagnostics))?;
    Ok(Some(Scanner::new(spec, DEFAULT_MAX_STATES, &mut Diagnostics::default())?))
}

impl Lines {
    fn tokens(&self, scanner: Option<&mut Scanner>, line: &str) -> Vec<InputToken> {
        let grammar = self.loaded.grammar();
        let Some(scanner) = scanner else { return split_input(grammar, line) };
        let terminals: Vec<_> =
            scanner.spec().classes().iter().map(|class| grammar.symbol(&class.name)).collect();
        let mut tokens = Vec::new();
        scanner.scan(line, |Lexeme { class, span }| {
            tokens.push(InputToken {
                terminal: terminals.get(class as usize).copied().flatten(),
                span,
            });
        });
        tokens
    }

    fn run_line(&self, line: &str, tokens: &[InputToken]) -> LineResult {
        let mut result =
            LineResult { input: line.into(), parse: None, translation: None, reason: None };
        // The first of these that goes wrong gives the reason.
        let mut faults = Vec::new();

        let mut diagnostics = Diagnostics::default();
        let parsed = self.engine.parse(line, tokens, &mut diagnostics);
        if let Some(error) =
            diagnostics.sorted().into_iter().find(|found| found.severity() == Severity::Error)
        {
            faults.push(with_column(line, error));
        }
        match parsed {
            Ok(parse) => result.parse = Some(parse),
            Err(limit) => faults.push(limit.to_string()),
        }

        if let (Some(scheme), Some(parse)) = (&self.scheme, &result.parse) {
            match translate::translate(scheme, &self.engine, parse, self.detail) {
                Ok(translation) => result.translation = translation,
                Err(limit) => faults.push(limit.to_string()),
            }
        }
        if let Some(Translation { error: Some(error), .. }) = &result.translation {
            faults.push(error.message.clone());
        }
        result.reason = faults.into_iter().next();
        result
    }
}

fn with_column(line: &str, error: &Diagnostic) -> String {
    match error.span {
        Some(span) => {
            format!("column {}: {}", line[..span.start as usize].chars().count() + 1, error.message)
        }
        None => error.message.clone(),
    }
}

impl LineResult {
    /// For a line that is accepted: what the actions printed, or else the first tree that they
    /// built.
    fn output(&self) -> Option<&str> {
        if self.reason.is_some() {
            return None;
        }
        let Some(translation) = &self.translation else { return Some("accepted") };
        if translation.output.is_empty() {
            for (_, attribute) in &translation.attributes {
                if let Attribute::Node(_, text) = attribute {
                    return Some(text.trim());
                }
            }
        }
        Some(translation.output.trim())
    }
}

impl Answer for Lines {
    fn title(&self) -> String {
        format!("Parsing with the grammar in {}", self.loaded.source.short_name())
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        if let Some(table) = &self.table {
            table.present(out);
        } else if self.scheme.is_none() {
            parse::engine(out, &self.loaded, &self.engine, self.detail);
        } else if !self.detail.summary {
            translation::scheme(out, &self.loaded);
        }
        out.each("results", &self.results, |out, result| self.line(out, result));

        // A document ends with the verdicts side by side. JSON has each with its line.
        if let Out::Document(document) = out {
            let last_head = if self.scheme.is_some() { "Output, or the reason" } else { "Reason" };
            let rows = self.results.iter().map(|result| self.verdict_row(result));
            document
                .section("results", "Results")
                .push(Table::new(&["Input", "Verdict", last_head], rows));
        }
    }
}

impl Lines {
    fn line<'a>(&'a self, out: &mut Out<'a>, result: &'a LineResult) {
        match out {
            Out::Json(json) => {
                json.set("input", &result.input);
                json.set("accepted", result.reason.is_none());
                json.set("output", result.output());
                json.set("reason", &result.reason);
            }
            Out::Document(document) if self.shows_work => {
                document.section("input", format!("Input: {}", result.input));
            }
            Out::Document(_) => {}
        }
        let (Some(parse), detail) = (&result.parse, self.detail) else { return };
        if let Some(translation) = &result.translation {
            let view = TranslationView {
                loaded: &self.loaded,
                tree: &parse.trees[0],
                lexemes: &parse.lexemes,
                translation,
                detail,
            };
            view.present_briefly(out, self.shows_work);
        } else if self.shows_work && self.scheme.is_none() {
            let view = ParseView { engine: &self.engine, parse, detail, stands_alone: false };
            out.nested("parse", |out| view.present(out));
        }
    }

    fn verdict_row(&self, result: &LineResult) -> Row {
        let (verdict, remark) = match (&result.reason, result.output()) {
            (Some(reason), _) => ("rejected", reason.as_str()),
            (None, Some(output)) if self.scheme.is_some() => ("accepted", output),
            (None, _) => ("accepted", ""),
        };
        let row = Row::from([result.input.as_str(), verdict, remark].map(String::from));
        if result.reason.is_some() {
            row.verdict(false).ending_in_prose()
        } else {
            row.verdict(true)
        }
    }
}
