//! The stages that ask a question about the code, from `reaching` to `interference`.

use super::request::Emit;
use crate::options::Detail;
use crate::present::Out;
use crate::views::analyses::dominators::Dominance;
use crate::views::analyses::interference::Registers;
use crate::views::analyses::loops::Nest;
use crate::views::analyses::sets::Question;
use crate::views::analyses::{self as views, Code};
use complab_codegen::allocation::colouring::{colour, first_colours, spill_costs};
use complab_codegen::allocation::fewest::fewest_colours;
use complab_codegen::allocation::interference::Interference;
use complab_codegen::textbook::working::ColouredGraph;
use complab_optimiser::analyses::{NextUse, next_uses};
use complab_optimiser::flow::{Dominators, Loops, blocks};
use complab_optimiser::questions::{Facts, LoopDetails, Routine, Solution, Subject};
use complab_optimiser::ssa::Ssa;
use complab_optimiser::{Budget, fold_temporaries};
use complab_source::{Diagnostic, Limit};
use complab_tac::ir::Program;

/// A page has the rounds of a longer routine only with `--steps`.
const MOST_LINES_WITH_ROUNDS: usize = 300;

pub(super) fn is_analysis(item: Emit) -> bool {
    question_of(item).is_some()
        || matches!(
            item,
            Emit::Dominators | Emit::Loops | Emit::Ssa | Emit::NextUse | Emit::Interference
        )
}

pub(super) fn question_of(item: Emit) -> Option<Question> {
    match item {
        Emit::Reaching => Some(Question::Reaching),
        Emit::Live => Some(Question::Live),
        Emit::Available => Some(Question::Available),
        _ => None,
    }
}

pub(crate) fn facts<'a>(
    question: Question,
    subject: &'a Subject,
    routine: &'a Routine,
) -> Facts<'a> {
    match question {
        Question::Reaching => Facts::definitions(subject, routine),
        Question::Live => Facts::variables(subject, routine),
        Question::Available => Facts::expressions(subject, routine),
    }
}

/// The code that the questions are about. A listing is taken as it is written.
pub(crate) fn subject_of(program: &Program, is_listing: bool) -> Subject {
    let mut program = program.clone();
    if !is_listing {
        fold_temporaries(&mut program);
    }
    Subject::new(program)
}

pub(crate) fn too_large(limit: Limit) -> Diagnostic {
    let help =
        format!("`--summary` gives the counts alone, and `{} N` raises the limit", limit.flag);
    Diagnostic::from(limit).help(help)
}

/// Each has one part for each routine.
enum Answer {
    Sets(Question, Vec<Solution>),
    Dominators(Vec<Dominance>),
    Loops(Vec<Nest>),
    NextUse(Vec<Vec<NextUse>>),
    Ssa(Box<Ssa>),
    /// With the registers that its steps have.
    Interference(Vec<Registers>, usize),
}

pub(super) struct Analyses {
    code: Code,
    answers: Vec<(Emit, Answer)>,
}

impl Analyses {
    pub fn new(
        program: &Program,
        is_listing: bool,
        items: &[Emit],
        (detail, registers): (Detail, usize),
        budget: &mut Budget,
    ) -> Result<Analyses, Limit> {
        let subject = subject_of(program, is_listing);
        let mut answers = Vec::new();
        for &item in items.iter().filter(|&&item| is_analysis(item)) {
            if item == Emit::Interference {
                answers.push((
                    item,
                    Answer::Interference(interference(&subject, registers, budget)?, registers),
                ));
            } else {
                answers.push((item, answer(item, &subject, detail, budget)?));
            }
        }
        let is_folded = subject.program.instruction_count() < program.instruction_count();
        let code = Code { blocks: blocks(&subject.program, false), subject, is_folded };
        Ok(Analyses { code, answers })
    }

    pub fn present<'a>(&'a self, out: &mut Out<'a>, item: Emit, detail: Detail) {
        let code = &self.code;
        for (_, answer) in self.answers.iter().filter(|(own, _)| *own == item) {
            match answer {
                Answer::Sets(question, all) => {
                    views::sets::present(out, code, *question, all, detail);
                }
                Answer::Dominators(all) => views::dominators::present(out, code, all, detail),
                Answer::Loops(all) => views::loops::present(out, code, all, detail),
                Answer::NextUse(all) => views::next_use::present(out, code, all, detail),
                Answer::Interference(all, registers) => {
                    views::interference::present(out, code, all, *registers, detail);
                }
                Answer::Ssa(ssa) => views::ssa::present(out, code, ssa, detail),
            }
        }
    }
}

fn answer(
    item: Emit,
    subject: &Subject,
    detail: Detail,
    budget: &mut Budget,
) -> Result<Answer, Limit> {
    let shows_rounds = |routine: &Routine| {
        detail.steps || detail.is_page && routine.flow.effects.len() <= MOST_LINES_WITH_ROUNDS
    };
    if let Some(question) = question_of(item) {
        let solve =
            |routine| facts(question, subject, routine).solve(shows_rounds(routine), budget);
        return Ok(Answer::Sets(question, for_each(subject, solve)?));
    }
    Ok(match item {
        Emit::Dominators => Answer::Dominators(for_each(subject, |routine| {
            let dominators = Dominators::new(&routine.flow.graph);
            budget.spend(dominators.preorder.iter().map(|&(_, depth)| depth).sum(), 100)?;
            let frontiers = dominators.frontiers(&routine.flow.graph, budget)?;
            let mut working = None;
            if shows_rounds(routine) {
                working = Some(Facts::blocks(subject, routine).solve(true, budget)?);
            }
            Ok(Dominance { dominators, frontiers, working })
        })?),
        Emit::Loops => Answer::Loops(for_each(subject, |routine| {
            let dominators = Dominators::new(&routine.flow.graph);
            let loops = Loops::new(&routine.flow.graph, &dominators);
            let details = LoopDetails::of_all(subject, routine, (&dominators, &loops), budget)?;
            Ok(Nest { dominators, loops, details })
        })?),
        Emit::NextUse => Answer::NextUse(for_each(subject, |it| next_uses(&it.flow, budget))?),
        _ => {
            Answer::Ssa(Ssa::new(&subject.program, detail.steps || detail.is_page, budget)?.into())
        }
    })
}

pub(super) fn interference(
    subject: &Subject,
    registers: usize,
    budget: &mut Budget,
) -> Result<Vec<Registers>, Limit> {
    let shared = subject.program.shared();
    for_each(subject, |routine| {
        let flow = &routine.flow;
        let is_shared = |&variable: &usize| {
            flow.variables[variable].as_symbol().is_some_and(|id| shared[id.index()])
        };
        let (in_memory, variables): (Vec<_>, Vec<_>) =
            (0..flow.variables.len()).partition(is_shared);
        let names =
            |variables: &[usize]| variables.iter().map(|&it| subject.name(routine, it)).collect();

        let graph = Interference::of_code(subject.code(routine), flow, &variables, budget)?;
        let all_costs = spill_costs(flow);
        let costs = Vec::from_iter(variables.iter().map(|&variable| all_costs[variable]));
        let events =
            colour(&graph, &costs, &vec![first_colours(registers); variables.len()]).events;
        let (fewest, in_memory) = (fewest_colours(&graph), names(&in_memory));
        Ok(Registers {
            graph: ColouredGraph::new(names(&variables), &graph, &events),
            fewest,
            in_memory,
        })
    })
}

fn for_each<'a, T>(
    subject: &'a Subject,
    answer: impl FnMut(&'a Routine) -> Result<T, Limit>,
) -> Result<Vec<T>, Limit> {
    subject.routines.iter().map(answer).collect()
}
