//! `complab check`

mod code;
mod grammars;
pub(super) mod request;
mod view;

use crate::Source;
use crate::command::{Analysis, Check, Exercise, Requirement};
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::line::word_for;
use crate::loaded::Loaded;
use crate::options::Detail;
use complab_course::marking::typed::Script;
use complab_course::marking::{Marks, automaton, mistake, typed};
use complab_irgen::Program;
use complab_lexer::{ExpressionOptions, Nfa};
use complab_parser::{GrammarMarking, LrMethod, Mistake};
use complab_source::{Code, Diagnostic, Diagnostics, Severity, Span, excerpt};
use request::REQUIREMENTS;
use std::sync::Arc;

pub(super) struct Marked {
    findings: Findings,
    /// What a score counts, such as "set".
    unit: &'static str,
    /// Whether a requirement is missed that leaves no marks.
    is_void: bool,
    detail: Detail,
}

/// What the marker of one kind has found.
struct Findings {
    inputs: Inputs,
    marks: Marks,
    compared: Compared,
    /// The requirements that were tried, each with what keeps the answer from meeting it.
    forms: Vec<(Requirement, Option<String>)>,
}

/// The problem, and the answer where it is worth showing as it was read.
enum Inputs {
    Grammar { problem: Box<Loaded>, answer: Option<Box<Loaded>> },
    Code { problem: Arc<Source>, answer: Box<Program> },
    Asm { problem: Arc<Source>, answer: Arc<Source>, facts: code::AsmFacts },
    Text { problem: Arc<Source> },
}

/// What the answer was compared on.
enum Compared {
    /// The sets, cells or steps that it has.
    Units(usize),
    LrCells {
        count: usize,
        method: LrMethod,
        is_nearest: bool,
    },
    ItemSets(LrMethod),
    Languages(GrammarMarking),
    /// All words. Two languages that differ have a shortest witness.
    Words(Option<String>),
    /// The sets of an analysis.
    FlowSets(Analysis, code::Convention),
    /// Both programs gave the same on this many sets of values.
    Trials(usize),
    /// They differed on these values.
    Values {
        values: Vec<String>,
        /// Whether the program has an array, and the answer no width of an element.
        lacks_width: bool,
    },
}

/// The two files, and the lines of the answer that cannot be read.
struct Paper {
    problem: Arc<Source>,
    answer: Arc<Source>,
    unreadable: Vec<Mistake>,
}

pub(super) fn run(context: &mut Context, mut command: Check) -> Outcome<Marked> {
    command.check_options()?;
    let mut paper = Paper::new(context, &mut command)?;
    let (mut findings, unit) = match command.exercise {
        Exercise::Sets => (grammars::sets(context, &mut paper, &command)?, "set"),
        Exercise::Ll1 => (grammars::ll1(context, &mut paper, &command)?, "cell"),
        Exercise::Lr => (grammars::lr(context, &mut paper, &command)?, "cell"),
        Exercise::Items => (grammars::items(context, &mut paper, &command)?, "item set"),
        Exercise::Trace => (grammars::trace(context, &mut paper, &command)?, "row"),
        Exercise::Derivation => (grammars::derivation(context, &mut paper, &command)?, "step"),
        Exercise::Grammar => (
            paper.mark_whole(context, |context, paper| {
                grammars::grammar(context, paper, &command)
            })?,
            "grammar",
        ),
        Exercise::Automaton => (paper.mark_whole(context, mark_automaton)?, "state"),
        Exercise::Postfix => (code::postfix(context, &mut paper, &command)?, "operator"),
        Exercise::Flow => (code::flow(context, &mut paper, &command)?, "set"),
        Exercise::Tac => (
            paper.mark_whole(context, |context, paper| code::tac(context, paper, &command))?,
            "program",
        ),
        Exercise::Asm => (
            paper.mark_whole(context, |context, paper| code::asm(context, paper, &command))?,
            "program",
        ),
    };
    charge_unreadable(&mut findings.marks, paper.unreadable, command.exercise);
    let is_void = apply_requirements(&mut findings, &command.require, unit);
    Ok(Marked { findings, unit, is_void, detail: context.detail })
}

/// Fails if no answer could be marked against the problem.
pub(super) fn try_problem(context: &mut Context, command: &Check) -> Outcome<()> {
    let problem = context.decode(command.problem.clone())?;
    match command.exercise {
        Exercise::Automaton => drop(read_language(context, &problem)?),
        Exercise::Postfix | Exercise::Tac | Exercise::Flow | Exercise::Asm => {
            code::compile(context, &problem, command, false)?;
        }
        _ => {
            let problem = Loaded::from_source(context, problem, &command.notation)?;
            grammars::input(problem.grammar(), command)?;
        }
    }
    Ok(())
}

impl Paper {
    fn new(context: &mut Context, command: &mut Check) -> Outcome<Paper> {
        let problem = context.decode(command.problem.take())?;
        let mut answer = context.decode(command.answer.take())?;
        let script = match command.exercise {
            Exercise::Tac => Script::Code,
            Exercise::Asm => Script::Assembly,
            Exercise::Automaton => Script::Automaton,
            _ => Script::Symbols,
        };
        let text = typed::plain(answer.text(), problem.text(), script);
        if text.trim_end() != answer.text().trim_end() {
            answer = Arc::new(Source::new(answer.name(), text));
        }
        Ok(Paper { problem, answer, unreadable: Vec::new() })
    }

    /// Code, a grammar or an automaton is read whole or not at all. So each sentence that `mark` stops
    /// at is taken out, and it is tried again.
    fn mark_whole(
        &mut self,
        context: &mut Context,
        mark: impl Fn(&mut Context, &Paper) -> Outcome<Findings>,
    ) -> Outcome<Findings> {
        const MOST_ASIDES: usize = 5;
        for _ in 0..MOST_ASIDES {
            let earlier = std::mem::take(&mut context.log);
            let outcome = mark(context, self);
            let own = std::mem::replace(&mut context.log, earlier);
            let error = own.all(1).shown.pop().filter(|_| outcome.is_err());
            let error = error.filter(|it| {
                it.source.as_ref().is_some_and(|source| Arc::ptr_eq(source, &self.answer))
            });
            let line = error
                .and_then(|it| it.position())
                .map(|position| self.answer.line_span(position.line));
            let Some(line) =
                line.filter(|&line| typed::is_aside(self.answer.at(line), self.problem.text()))
            else {
                context.log.append(own);
                return outcome;
            };
            context.report(&self.answer, passed_over(line));
            let mut text = self.answer.text().to_string();
            text.replace_range(line.range(), "");
            self.answer = Arc::new(Source::new(self.answer.name(), text));
        }
        mark(context, self)
    }

    /// Runs a reader on the answer. If it reads anything, each of its errors is only a mistake.
    fn read<T>(
        &mut self,
        context: &mut Context,
        reader: impl FnOnce(&str, &mut Diagnostics) -> Option<T>,
    ) -> Outcome<T> {
        let mut diagnostics = Diagnostics::default();
        let Some(result) = reader(self.answer.text(), &mut diagnostics) else {
            context.log.add(Some(&self.answer), diagnostics);
            return Err(Failure::Malformed);
        };
        for diagnostic in diagnostics.take_kept() {
            if diagnostic.severity() != Severity::Error {
                context.report(&self.answer, diagnostic);
                continue;
            }
            let span = diagnostic.span.unwrap_or_default();
            if typed::is_aside(self.answer.at(span), self.problem.text()) {
                context.report(&self.answer, passed_over(span));
                continue;
            }
            let place = format!("line {}", self.answer.position(span).line);
            let reason = [Some(diagnostic.message), diagnostic.help].into_iter().flatten();
            let reason = Vec::from_iter(reason).join("; ");
            self.unreadable.push(mistake(
                place,
                excerpt(self.answer.at(span)),
                "one clear line",
                reason,
            ));
        }
        Ok(result)
    }
}

fn passed_over(line: Span) -> Diagnostic {
    Diagnostic::new(Code::Reading, line, "this line was taken for a remark, and passed over")
}

/// The NFA of a regex or an automaton, with the names of an automaton's states.
fn read_language(
    context: &mut Context,
    source: &Arc<Source>,
) -> Outcome<(Nfa, Option<Vec<String>>)> {
    let mut options = ExpressionOptions::default();
    options.is_file = true;
    super::automata::read_either(context, source, &options)
}

fn mark_automaton(context: &mut Context, paper: &Paper) -> Outcome<Findings> {
    let (problem, _) = read_language(context, &paper.problem)?;
    if paper.answer.text().trim().is_empty() {
        let error = Diagnostic::new(Code::Answer, None, "the answer is empty");
        return Err(
            context.malformed(&paper.answer, error.help("the regex of the empty word is `ε`"))
        );
    }
    let (answer, names) = read_language(context, &paper.answer)?;
    let verdict = automaton::mark(&problem, &answer, names.as_deref(), context.options.max_states)?;
    Ok(Findings {
        inputs: Inputs::Text { problem: paper.problem.clone() },
        marks: verdict.marks,
        compared: Compared::Words(verdict.witness),
        forms: vec![
            (Requirement::Deterministic, verdict.not_deterministic),
            (Requirement::Minimal, verdict.not_minimal),
        ],
    })
}

/// A line that cannot be read costs a unit, unless it is the very unit that the answer lacks.
fn charge_unreadable(marks: &mut Marks, lines: Vec<Mistake>, exercise: Exercise) {
    let already_paid = match exercise {
        Exercise::Ll1 | Exercise::Lr => marks.tally.missing + marks.tally.wrong,
        Exercise::Trace | Exercise::Derivation => 0,
        _ => marks.tally.missing,
    };
    marks.tally.wrong += lines.len().saturating_sub(already_paid);
    marks.mistakes.splice(0..0, lines);
}

/// Adds a mistake for each requirement that is missed, and says whether no marks are left.
fn apply_requirements(findings: &mut Findings, required: &[Requirement], unit: &str) -> bool {
    let (marks, mut is_void) = (&mut findings.marks, false);
    for (requirement, fault) in &findings.forms {
        if let (true, Some(fault)) = (required.contains(requirement), fault) {
            let word = word_for(REQUIREMENTS, *requirement);
            marks.mistakes.push(mistake(
                format!("required: {}", word.text),
                "not met",
                "met",
                fault,
            ));
            is_void = true;
        }
    }
    // An empty row of a table is a mistake already.
    if required.contains(&Requirement::Complete) && !marks.left_out.is_empty() {
        let some = Vec::from_iter(marks.left_out.iter().take(12).map(String::as_str)).join(", ");
        let more = if marks.left_out.len() > 12 { ", and more" } else { "" };
        let reason = format!("the answer lacks {some}{more}");
        marks.mistakes.push(mistake(
            "required: complete",
            "a part",
            format!("every {unit}"),
            reason,
        ));
    }
    is_void
}

impl Marked {
    /// The share of the whole task that is right.
    pub fn score(&self) -> f64 {
        if self.is_void { 0.0 } else { self.findings.marks.tally.score() }
    }

    pub fn mistakes(&self) -> &[Mistake] {
        &self.findings.marks.mistakes
    }

    fn is_complete(&self) -> bool {
        let marks = &self.findings.marks;
        marks.tally.missing == 0 && marks.left_out.is_empty()
    }
}
