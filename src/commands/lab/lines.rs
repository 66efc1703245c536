//! The labs that take an input on each line. A bad line gets its reason, and the others still run.

use super::{Engine as Kind, Lab};
use crate::commands::parse::{Engine, Parsed};
use crate::commands::translate::{Translated, Translator, scheme_options};
use crate::input::Source;
use crate::json::Object;
use crate::session::{Failure, Outcome, Session, Verdict};
use crate::views::grammar::Loaded;
use complab_lexer::{Lexeme, Scanner, Spec};
use complab_parser::{DEFAULT_MAX_STEPS, Grammar, InputToken, ReadOptions, split_input};
use complab_report::Table;
use complab_source::{Code, Diagnostic, Diagnostics, Severity, Span, lines, without_number};
use std::rc::Rc;

/// What may stand between a grammar and its inputs: a remark, `end`, or a label such as `Input:`.
fn is_aside(line: &str) -> bool {
    let is_label = line.strip_suffix(':').is_some_and(|words| {
        words.len() > 3 && words.chars().all(|c| c.is_alphabetic() || c == ' ')
    });
    line.starts_with("//") || line == "end" || is_label
}

/// How many bytes at the start of `text` are a grammar: up to the last of the rules that it starts
/// with.
fn grammar_length(text: &str) -> usize {
    let is_rule = |line: &str| {
        let line = complab_source::fold(line);
        let after_head = without_number(&line)
            .trim_start_matches(|c: char| c.is_alphanumeric() || "_'. ".contains(c));
        let after_head = after_head
            .strip_prefix('<')
            .and_then(|rest| rest.split_once('>'))
            .map_or(after_head, |(_, rest)| rest.trim_start());
        ["->", "-->", "→", "::=", "=>"].iter().any(|arrow| after_head.starts_with(arrow))
            || line.starts_with(['|', '%'])
    };
    // Lab programs also write `E=E+T`. That is an input only past a count of the rules, or below
    // rules with arrows.
    let is_terse_rule = |line: &str| {
        line.starts_with(char::is_uppercase)
            && line
                .trim_start_matches(|c: char| c.is_uppercase() || "' ".contains(c))
                .starts_with(['=', ':'])
    };
    let written: Vec<(&str, Span)> =
        lines(text).filter(|(line, _)| !is_aside(line) && !line.starts_with("# ")).collect();
    // A title, a count and a start symbol may come first.
    let Some(first) =
        written.iter().take(4).position(|(line, _)| is_rule(line) || is_terse_rule(line))
    else {
        return 0;
    };
    let count =
        written[..first].iter().find_map(|(line, _)| line.parse().ok()).unwrap_or(usize::MAX);
    let is_terse = !is_rule(written[first].0);
    let rules = written[first..].iter().enumerate();
    let rules = rules.take_while(|&(at, (line, _))| {
        is_rule(line) || is_terse && at < count && is_terse_rule(line)
    });
    rules.last().map_or(0, |(_, (_, span))| span.end as usize)
}

/// Splits a line by the lab's token spec if it has one, whose classes are the grammar's terminals.
fn tokens(grammar: &Grammar, scanner: Option<&mut Scanner>, line: &str) -> Vec<InputToken> {
    let Some(scanner) = scanner else { return split_input(grammar, line) };
    let terminals: Vec<_> =
        scanner.spec().classes().iter().map(|class| grammar.symbol(&class.name)).collect();
    let mut tokens = Vec::new();
    scanner.scan(line, |Lexeme { class, span }| {
        tokens.push(InputToken { terminal: terminals.get(class as usize).copied().flatten(), span })
    });
    tokens
}

fn explain(line: &str, error: &Diagnostic) -> String {
    let column = error
        .span
        .map(|span| format!("column {}: ", line[..span.start as usize].chars().count() + 1));
    column.unwrap_or_default() + &error.message
}

struct Result<'a> {
    input: &'a str,
    parsed: Option<&'a Parsed<'a>>,
    translated: Option<Translated<'a>>,
    reason: Option<String>,
}

impl Result<'_> {
    fn output(&self) -> Option<String> {
        self.reason
            .is_none()
            .then(|| self.translated.as_ref().map_or("accepted".into(), Translated::result))
    }
}

pub(super) fn run(
    session: &mut Session,
    lab: &Lab,
    input: &Rc<Source>,
    options: ReadOptions,
) -> Outcome {
    let (own, rest) =
        input.text.split_at(if lab.about.own_grammar { grammar_length(&input.text) } else { 0 });
    let translates = lab.about.engine == Kind::Translate;
    let loaded = match lab.file(if translates { "scheme.txt" } else { "grammar.txt" }) {
        Some(built_in) if own.is_empty() => Loaded::new(
            session,
            built_in,
            &if translates {
                scheme_options(ReadOptions::default())
            } else {
                ReadOptions::default()
            },
        )?,
        _ => Loaded::new(session, Rc::new(Source::new(&input.name, own)), &options)?,
    };
    let mut scanner = None;
    if let Some(source) = lab.file("tokens.txt") {
        let spec =
            session.need(&source, |diagnostics| Spec::read(&source.text, None, diagnostics))?;
        scanner = Some(Scanner::new(
            spec,
            complab_lexer::DEFAULT_MAX_STATES,
            &mut Diagnostics::default(),
        )?);
    }
    let shows_work =
        !session.options.summary && (!lab.about.verdicts_only || session.options.steps);
    let translator = translates
        .then(|| Translator::new(session, &loaded, lab.about.method, DEFAULT_MAX_STEPS))
        .transpose()?;
    let mut own_engine = (!translates)
        .then(|| Engine::new(session, &loaded, lab.about.method, false, DEFAULT_MAX_STEPS))
        .transpose()?;
    own_engine.iter_mut().for_each(|engine| engine.shows_work = shows_work);
    let engine = own_engine
        .as_ref()
        .or(translator.as_ref().map(|translator| &translator.engine))
        .ok_or(Failure::Reported)?;

    let inputs: Vec<&str> = lines(rest)
        .map(|(line, _)| line)
        .filter(|line| !line.starts_with("//") && (own.is_empty() || !is_aside(line)))
        .collect();
    if inputs.is_empty() {
        let warning =
            Diagnostic::new(Code::Ambiguous, None, format!("`{}` has no input to run", input.name));
        session.report(input, warning.help(format!("this lab takes {}", lab.about.input)).into());
    }
    let parse = |&line: &&str| {
        let mut diagnostics = Diagnostics::default();
        let parsed =
            engine.parse(line, &tokens(loaded.grammar(), scanner.as_mut(), line), &mut diagnostics);
        let error = diagnostics
            .sorted()
            .into_iter()
            .find(|diagnostic| diagnostic.severity() == Severity::Error)
            .map(|error| explain(line, error));
        let reason = error.or(parsed.as_ref().err().map(ToString::to_string));
        (parsed.ok(), reason)
    };
    let parsed: Vec<(Option<Parsed>, Option<String>)> = inputs.iter().map(parse).collect();
    let mut results = Vec::new();
    for (&input, (parsed, reason)) in inputs.iter().zip(&parsed) {
        let translated = translator
            .as_ref()
            .zip(parsed.as_ref())
            .map(|(translator, parsed)| translator.translate(parsed))
            .transpose();
        let (translated, limit) = translated.map_or_else(
            |limit| (None, Some(limit.to_string())),
            |translated| (translated.flatten(), None),
        );
        let fault = translated
            .as_ref()
            .and_then(|translated| Some(translated.translation.error.as_ref()?.message.clone()));
        results.push(Result {
            input,
            parsed: parsed.as_ref(),
            translated,
            reason: reason.clone().or(limit).or(fault),
        });
    }

    let json = |object: &mut Object| {
        object.objects("results", &results, |object, result| {
            object.set("input", result.input)?;
            object.set("accepted", result.reason.is_none())?;
            object.set("output", result.output())?;
            object.set("reason", &result.reason)?;
            result
                .translated
                .iter()
                .try_for_each(|translated| translated.attributes_json(object))?;
            result
                .parsed
                .filter(|_| shows_work && !translates)
                .into_iter()
                .try_for_each(|parsed| object.object("parse", |object| parsed.json(object)))
        })
    };
    let document = || {
        let mut document =
            translator.as_ref().map_or_else(|| engine.document(""), Translator::document);
        for result in results.iter().filter(|_| shows_work) {
            let own = result.parsed.filter(|_| !translates).map(|parsed| parsed.document(false));
            document.heading(format!("Input: {}", result.input));
            own.into_iter()
                .chain(result.translated.as_ref().map(|translated| translated.document(false)))
                .for_each(|work| _ = document.append(work));
        }
        let row = |result: &Result| {
            let output = result.output().filter(|_| translates);
            [
                result.input.into(),
                if result.reason.is_none() { "accepted" } else { "rejected" }.into(),
                result.reason.clone().or(output).unwrap_or_default(),
            ]
        };
        document.heading("Results").push(Table::new(
            &["Input", "Verdict", if translates { "Output, or the reason" } else { "Reason" }],
            results.iter().map(row),
        ));
        document
    };
    session.answer(json, document)?;
    Ok(Verdict::Answered)
}
