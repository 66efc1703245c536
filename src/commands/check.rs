//! `complab check`

use super::compile::Reading;
use super::table::build_lr;
use crate::input::Source;
use crate::json::Object;
use crate::session::{Failure, Outcome, Session, Verdict, usage};
use crate::views::grammar::{Loaded, Notation, productions_table};
use crate::views::tables::method_name;
use clap::{Args, ValueEnum};
use complab_irgen::{Agreement, compile, read_listing_for};
use complab_parser::{
    Comparison, Grammar, LlTable, LrMethod, Marking, Mistake, breaks_cnf, common_prefixes,
    compare_languages, left_recursion, mark_ll1, mark_sets, read_lr_answer,
};
use complab_report::{Block, Document, Listing, Table};
use complab_source::{Code, Diagnostic, counted};
use serde_json::{Value, json};
use std::path::PathBuf;
use std::rc::Rc;

#[derive(Args)]
pub struct Arguments {
    /// What the answer is
    kind: Kind,
    /// The grammar, or for tac the program
    problem: PathBuf,
    /// Your answer
    answer: PathBuf,
    /// For lr: the kind of table [default: the one that the answer is nearest to]
    #[arg(long)]
    method: Option<Method>,
    /// For grammar: the longest sentences to compare
    #[arg(long, value_name = "N", default_value_t = 12)]
    length: usize,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    notation: Notation,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Kind {
    /// FIRST and FOLLOW sets
    Sets,
    /// An LL(1) table
    Ll1,
    /// An LR table, with any numbers for its states
    Lr,
    /// A grammar for the same language
    Grammar,
    /// Three-address code for a program
    Tac,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    Lr0,
    Slr,
    Lalr,
    #[value(alias = "lr1")]
    Clr,
}

/// A marking, with what else there is to say of the answer.
#[derive(Default)]
struct Marked {
    mistakes: Vec<Mistake>,
    /// What was compared.
    remark: String,
    facts: Vec<(&'static str, String)>,
    keys: Vec<(&'static str, Value)>,
}

pub fn run(session: &mut Session, arguments: &Arguments) -> Outcome {
    if arguments.method.is_some() && arguments.kind != Kind::Lr {
        return Err(usage("`--method` is for `check lr`").into());
    }
    if arguments.kind == Kind::Tac {
        return code(session, arguments);
    }
    let problem = arguments.notation.load(session, &arguments.problem)?;
    let answer = session.read(&arguments.answer)?;
    let mut rewritten = None;
    let marked = match arguments.kind {
        Kind::Sets => {
            let Marking { mistakes, left_out, compared, .. } = session
                .need(&answer, |diagnostics| {
                    mark_sets(&problem.reading, &answer.text, diagnostics)
                })?;
            let facts = Vec::from_iter(
                (!left_out.is_empty()).then(|| ("Not in the answer", left_out.join(" "))),
            );
            Marked {
                mistakes,
                remark: format!("{} compared.", counted(compared, "set")),
                facts,
                keys: vec![("left_out", left_out.into())],
            }
        }
        Kind::Ll1 => {
            let marking = session.need(&answer, |diagnostics| {
                mark_ll1(problem.grammar(), &answer.text, diagnostics)
            })?;
            Marked {
                mistakes: marking.mistakes,
                remark: format!("{} compared.", counted(marking.compared, "cell")),
                ..Marked::default()
            }
        }
        Kind::Lr => lr(session, &problem, &answer, arguments.method)?,
        _ => {
            let mut options = arguments.notation.options();
            options.start = None;
            grammar(
                problem.grammar(),
                rewritten.insert(Loaded::new(session, answer.clone(), &options)?).grammar(),
                arguments.length,
            )?
        }
    };
    report(session, &marked, || {
        let mut document = problem.document("Marking an answer for", false);
        rewritten.iter().for_each(|answer| {
            _ = document
                .heading("Your grammar")
                .push(productions_table(answer.grammar(), false))
                .paragraph(answer.how_read())
        });
        document
    })
}

fn lr(
    session: &mut Session,
    problem: &Loaded,
    source: &Rc<Source>,
    chosen: Option<Method>,
) -> Outcome<Marked> {
    let answer = session
        .need(source, |diagnostics| read_lr_answer(problem.grammar(), &source.text, diagnostics))?;
    let methods = chosen
        .map_or(vec![LrMethod::Slr, LrMethod::Lr0, LrMethod::Lalr, LrMethod::Clr], |method| {
            vec![LrMethod::ALL[method as usize]]
        });
    let mut best: Option<(LrMethod, Marking)> = None;
    for method in methods {
        let marking =
            answer.mark(problem.grammar(), &build_lr(problem, method, session.options.max_states)?);
        if best.as_ref().is_none_or(|(_, best)| marking.mistakes.len() < best.mistakes.len()) {
            best = Some((method, marking));
        }
        if best.as_ref().is_some_and(|(_, best)| best.mistakes.is_empty()) {
            break;
        }
    }
    let (method, marking) = best.ok_or(Failure::Reported)?;
    let guess =
        if chosen.is_none() { ", which it is nearest to; `--method` names another" } else { "" };
    let remark = format!(
        "{} compared with the {} table{guess}. State numbers are yours.",
        counted(marking.compared, "cell"),
        method.title()
    );
    Ok(Marked {
        mistakes: marking.mistakes,
        remark,
        keys: vec![("method", method_name(method).into())],
        ..Marked::default()
    })
}

fn grammar(problem: &Grammar, answer: &Grammar, length: usize) -> Outcome<Marked> {
    let mut marked = Marked::default();
    match compare_languages(problem, answer, length)? {
        Comparison::SameUpTo(reached) => {
            marked.remark = format!("The two languages are the same up to length {reached}.");
            marked.keys.push(("same_up_to", reached.into()));
        }
        Comparison::Differ(sentence, in_problem) => {
            let place = if sentence.is_empty() { "ε".into() } else { sentence.join(" ") };
            let [expected, given] = [in_problem, !in_problem]
                .map(|has| if has { "derived" } else { "not derived" }.to_string());
            let (has, lacks) = if in_problem {
                ("the problem's grammar", "yours")
            } else {
                ("your grammar", "the problem's")
            };
            let mut reason = format!(
                "{has} derives `{place}`, and {lacks} does not; no shorter sentence tells them apart"
            );
            let (start, own_start) = (problem.name(problem.start()), answer.name(answer.start()));
            if answer
                .symbol(start)
                .is_some_and(|symbol| symbol != answer.start() && !answer.is_terminal(symbol))
            {
                reason +=
                    &format!(". Your start symbol is {own_start}, and the problem's is {start}");
            }
            marked.mistakes.push(Mistake { place, expected, given, reason });
            marked.keys.push(("witness", sentence.into()));
        }
    }
    let prefix = |found: &complab_parser::CommonPrefix| {
        format!(
            "{} and {} start alike",
            answer.show(found.productions[0]),
            answer.show(found.productions[1])
        )
    };
    let conflict = LlTable::new(answer).conflicts(answer).next().map(|c| {
        format!("a conflict in M[{}, {}]", answer.name(c.nonterminal), answer.name(c.terminal))
    });
    let forms = [
        (
            "no_left_recursion",
            "Free of left recursion",
            left_recursion(answer).first().map(|found| found.show(answer)),
        ),
        ("factored", "Left-factored", common_prefixes(answer).first().map(prefix)),
        ("ll1", "LL(1)", conflict),
        (
            "cnf",
            "In Chomsky normal form",
            breaks_cnf(answer).map(|production| answer.show(production)),
        ),
    ];
    marked.keys.push((
        "forms",
        forms
            .iter()
            .map(|(key, _, fault)| (key.to_string(), fault.is_none().into()))
            .collect::<serde_json::Map<_, _>>()
            .into(),
    ));
    marked.facts = forms
        .into_iter()
        .map(|(_, title, fault)| {
            (title, fault.map_or("yes".into(), |fault| format!("no: {fault}")))
        })
        .collect();
    Ok(marked)
}

fn code(session: &mut Session, arguments: &Arguments) -> Outcome {
    let (problem, answer) = (session.read(&arguments.problem)?, session.read(&arguments.answer)?);
    let compilation = session.with(&problem, |diagnostics| {
        compile(&problem.text, arguments.reading.options(), diagnostics)
    });
    let program = compilation.program().ok_or(Failure::Reported)?;
    if answer.text.trim().is_empty() {
        return Err(session
            .fail(&answer, Diagnostic::new(Code::Answer, None, "the answer has no instruction")));
    }
    let own = session
        .need(&answer, |diagnostics| read_listing_for(program, &answer.text, diagnostics))?;
    let marked = match program.compare_with(&own) {
        Agreement::Same(trials) => Marked {
            remark: format!("Both give the same on {} of values.", counted(trials, "set")),
            keys: vec![("trials", trials.into())],
            ..Marked::default()
        },
        Agreement::Differ(values, differences) => {
            let reason = if values.is_empty() {
                "whatever the values".into()
            } else {
                format!("with {}", values.join(", "))
            };
            let mistakes = differences.into_iter().map(|found| Mistake {
                place: found.place,
                expected: found.expected,
                given: found.given,
                reason: reason.clone(),
            });
            let has_arrays = program.quadruples().any(|quadruple| quadruple.op.contains("[]"));
            let remark = if has_arrays {
                "In three-address code an index counts bytes: `a[i]` of ints is `t = i * 4`, then `a[t]`."
            } else {
                ""
            };
            Marked {
                mistakes: mistakes.collect(),
                remark: remark.into(),
                keys: vec![("values", values.into())],
                ..Marked::default()
            }
        }
        Agreement::Unknown(reason) => {
            return Err(session.fail(&problem, Diagnostic::new(Code::Answer, None, reason)));
        }
    };
    report(session, &marked, || {
        let mut document = Document::new(format!("Marking code for {}", problem.name));
        document
            .heading("Source")
            .push(Block::Source(&problem.text))
            .heading("Your code, as read")
            .push(Listing::written_by(|out| own.write_listing(out)));
        document
    })
}

fn mistake_json(Mistake { place, expected, given, reason }: &Mistake) -> Value {
    json!({"place": place, "expected": expected, "given": given, "reason": reason})
}

/// `opening` starts the document with the inputs as they were read.
fn report<'a>(
    session: &mut Session,
    marked: &'a Marked,
    opening: impl FnOnce() -> Document<'a>,
) -> Outcome {
    let (Marked { mistakes, remark, facts, keys }, summary) = (marked, session.options.summary);
    let json = |object: &mut Object| {
        object.set("correct", mistakes.is_empty())?;
        object.array("mistakes", mistakes.iter().map(mistake_json))?;
        keys.iter().try_for_each(|(key, value)| object.set(key, value))
    };
    let document = || {
        let mut document = if summary { Document::new("Marking an answer") } else { opening() };
        (!summary).then(|| document.heading("Marking"));
        document.paragraph(
            format!(
                "{}. {remark}",
                if mistakes.is_empty() {
                    "Correct".into()
                } else {
                    counted(mistakes.len(), "mistake")
                }
            )
            .trim_end(),
        );
        for Mistake { place, expected, given, reason } in mistakes.iter().filter(|_| !summary) {
            let [expected, given] = [expected, given]
                .map(|text| if text.is_empty() { "nothing".into() } else { text.clone() });
            document.push(Table::facts([
                ("At", place.clone()),
                ("Yours", given),
                ("Right", expected),
                ("Why", reason.clone()),
            ]));
        }
        (!facts.is_empty() && !summary).then(|| document.push(Table::facts(facts.iter().cloned())));
        document
    };
    session.answer(json, document)?;
    Ok(Verdict::of(mistakes.is_empty()))
}
