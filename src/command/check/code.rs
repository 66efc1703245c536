//! The answers whose problem is a program. Code runs beside its program, on many sets of values.

use super::{Compared, Findings, Inputs, Paper};
use crate::Source;
use crate::command::compile::analyses::{facts, subject_of, too_large};
use crate::command::{Analysis, Check, Requirement};
use crate::context::Context;
use crate::failure::{Failure, Outcome};
use crate::present::Out;
use crate::program::{Target, TargetCode, TargetOptions, live_out};
use crate::views::analyses::sets::Question;
use complab_codegen::marking;
use complab_course::marking::{Marks, flow, mistake, postfix};
use complab_irgen::internal::code_of;
use complab_irgen::{
    Agreement, Compilation, FreeNames, Language, Notation, Program, read_listing_for,
};
use complab_optimiser::Budget;
use complab_optimiser::analyses::definitions;
use complab_optimiser::questions::{Routine, Subject};
use complab_parser::internal::Tally;
use complab_source::{Code, Diagnostic, Diagnostics};
use complab_tac::ir::Op;
use std::sync::Arc;

/// What there is to say of target code besides its mistakes.
pub(super) struct AsmFacts {
    pub machine: &'static str,
    pub cost: usize,
    pub not_for_8086: Option<String>,
}

impl AsmFacts {
    pub fn present(&self, out: &mut Out) {
        let AsmFacts { machine, cost, not_for_8086 } = self;
        match out {
            Out::Json(json) => {
                json.set("machine", machine);
                json.set("cost", cost);
                json.set("not_for_8086", not_for_8086);
            }
            Out::Document(document) => {
                let mut text = format!("The code was read for {machine}, and its cost is {cost}.");
                if let Some(fault) = not_for_8086 {
                    text += &format!(" It is not right for a real 8086: {fault}.");
                }
                document.paragraph(text);
            }
        }
    }
}

/// Compiles the problem. The result has a program.
pub(super) fn compile(
    context: &mut Context,
    problem: &Arc<Source>,
    command: &Check,
    keep_tree: bool,
) -> Outcome<Compilation> {
    let mut options = command.reading.for_compiler();
    options.keep_tree |= keep_tree;
    let mut compilation =
        crate::program::compile(context, problem, command.reading.clone(), options)?;
    let program = compilation.program_mut().ok_or(Failure::Malformed)?;
    if let Some(names) = &command.live_out {
        live_out::set(program, names)?;
    }
    Ok(compilation)
}

pub(super) fn postfix(
    context: &mut Context,
    paper: &mut Paper,
    command: &Check,
) -> Outcome<Findings> {
    let compilation = compile(context, &paper.problem, command, true)?;
    let Some(tree) = compilation.tree() else {
        let error = Diagnostic::new(Code::Usage, None, "three-address code has no postfix form");
        return Err(context.malformed(&paper.problem, error.help("give the expression itself")));
    };
    let mut words = Vec::new();
    for line in tree.lines(Notation::Postfix) {
        words.extend(line.split_whitespace().map(String::from));
    }
    let marks = paper.read(context, |text, found| postfix::mark(&words, text, found))?;
    let (inputs, compared) =
        (Inputs::Text { problem: paper.problem.clone() }, Compared::Units(marks.tally.total));
    Ok(Findings { inputs, marks, compared, forms: Vec::new() })
}

/// What a course may do otherwise than `compile`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Convention {
    Usual,
    /// No variable is live at the exit.
    NothingLive,
    /// `d5` is the definition in line 5, and not the fifth one.
    ByLine,
}

fn definitions_by_line(subject: &Subject, routine: &Routine) -> Vec<String> {
    let (mut numbers, mut count) = (Vec::new(), 0);
    for line in subject.code(routine) {
        count += usize::from(line.op != Op::Label);
        numbers.push(count);
    }
    let places = definitions(&routine.flow).into_iter().filter_map(|definition| definition.at);
    places.map(|at| format!("d{}", numbers[at])).collect()
}

pub(super) fn flow(context: &mut Context, paper: &mut Paper, command: &Check) -> Outcome<Findings> {
    let compilation = compile(context, &paper.problem, command, false)?;
    let code = code_of(compilation.program().ok_or(Failure::Malformed)?);
    let is_listing = compilation.language() == Language::Tac;
    let subject = subject_of(code, is_listing);
    let answer = paper.read(context, |text, found| {
        let answer = flow::Answer::read(text, found)?;
        answer.check_blocks(
            subject.routines.iter().map(|routine| routine.flow.graph.len()).sum(),
            found,
        );
        Some(answer)
    })?;

    // The book has nothing live at the exit, and `compile` has the variables.
    let mut nothing_live = code.clone();
    nothing_live.live_out = Some(Default::default());
    let nothing_live = subject_of(&nothing_live, is_listing);
    let mut best: Option<(Marks, Compared)> = None;
    for (analysis, question, convention) in [
        (Analysis::Live, Question::Live, Convention::Usual),
        (Analysis::Live, Question::Live, Convention::NothingLive),
        (Analysis::Reaching, Question::Reaching, Convention::Usual),
        (Analysis::Reaching, Question::Reaching, Convention::ByLine),
        (Analysis::Available, Question::Available, Convention::Usual),
    ] {
        let is_nothing_live = convention == Convention::NothingLive;
        if command.analysis.is_some_and(|wanted| wanted != analysis)
            || is_nothing_live && command.live_out.is_some()
            || convention == Convention::ByLine && !is_listing
            || best.as_ref().is_some_and(|(best, _)| best.mistakes.is_empty())
        {
            continue;
        }
        let (subject, budget) = (
            if is_nothing_live { &nothing_live } else { &subject },
            &mut Budget::new(Budget::USUAL),
        );
        let mut solutions = Vec::new();
        for routine in &subject.routines {
            let mut solution =
                facts(question, subject, routine).solve(false, budget).map_err(too_large)?;
            if convention == Convention::ByLine {
                solution.members = definitions_by_line(subject, routine);
            }
            solutions.push(solution);
        }
        let marks = answer.mark(&solutions);
        if best.as_ref().is_none_or(|(best, _)| marks.mistakes.len() < best.mistakes.len()) {
            best = Some((marks, Compared::FlowSets(analysis, convention)));
        }
    }
    let (marks, compared) = best.ok_or(Failure::Malformed)?;
    Ok(Findings {
        inputs: Inputs::Text { problem: paper.problem.clone() },
        marks,
        compared,
        forms: Vec::new(),
    })
}

fn check_not_empty(context: &mut Context, answer: &Arc<Source>) -> Outcome<()> {
    if answer.text().trim().is_empty() {
        let error = Diagnostic::new(Code::Answer, None, "the answer has no instruction");
        return Err(context.malformed(answer, error));
    }
    Ok(())
}

/// The variable that stands for the value of a bare expression.
const VALUE: &str = "value_of_it";

pub(super) fn tac(context: &mut Context, paper: &Paper, command: &Check) -> Outcome<Findings> {
    let mut compilation = compile(context, &paper.problem, command, false)?;
    check_not_empty(context, &paper.answer)?;
    let mut program = compilation.program_mut().ok_or(Failure::Malformed)?.clone();
    let answer = context.run_reader(&paper.answer, |found| {
        read_listing_for(&program, paper.answer.text(), found)
    })?;

    let mut agreement = program.compare_with(&answer);
    if matches!(agreement, Agreement::Unknown(_))
        && let Some(keeping) = keeping_its_value(&program, &program)
        && let Some(answer) = keeping_its_value(&answer, &keeping)
    {
        agreement = keeping.compare_with(&answer);
        program = keeping;
    }
    let (marks, compared) = judge(context, paper, &program, agreement, &[])?;

    let mut forms = Vec::new();
    if command.require.contains(&Requirement::Optimised) {
        program.optimise(crate::program::passes_to_run(true, &[]), FreeNames::Given, None);
        let (yours, fewest) = (answer.instruction_count(), program.instruction_count());
        let fault =
            format!("your code has {yours} instructions, and `complab compile -O` leaves {fewest}");
        forms.push((Requirement::Optimised, (yours > fewest).then_some(fault)));
    }
    let inputs = Inputs::Code { problem: paper.problem.clone(), answer: Box::new(answer) };
    Ok(Findings { inputs, marks, compared, forms })
}

/// The code of a bare expression, with its last result copied to a variable. Its names get the types
/// that they have in `model`.
fn keeping_its_value(code: &Program, model: &Program) -> Option<Program> {
    let last =
        code.quadruples().filter(|line| !line.op.contains("goto") && !line.op.starts_with("if"));
    let last = last.filter_map(|line| line.result).last()?;
    let mut listing = Vec::new();
    code.write_listing(&mut listing).ok()?;
    let listing = format!("{}{VALUE} = {last}\n", String::from_utf8(listing).ok()?);
    read_listing_for(model, &listing, &mut Diagnostics::default())
}

pub(super) fn asm(context: &mut Context, paper: &Paper, command: &Check) -> Outcome<Findings> {
    let is_cheapest_wanted = command.require.contains(&Requirement::Cheapest);
    let compilation = compile(context, &paper.problem, command, is_cheapest_wanted)?;
    check_not_empty(context, &paper.answer)?;
    let program = compilation.program().ok_or(Failure::Malformed)?;
    let marking = marking::mark(code_of(program), paper.answer.text());
    let marking = marking.map_err(|error| context.malformed(&paper.answer, error))?;
    let marking::Marking { machine, cost, not_for_8086, agreement, not_stored } = marking;
    let (marks, compared) = judge(context, paper, program, agreement, &not_stored)?;

    let mut forms = Vec::new();
    if is_cheapest_wanted {
        let options =
            TargetOptions { machine: Some(Target::titled(machine)), ..TargetOptions::default() };
        let (files, budget) = ((&paper.problem, &compilation), &mut Budget::new(Budget::USUAL));
        let ours =
            TargetCode::new(context, files, code_of(program).clone(), options, budget)?.cost();
        let fault = format!(
            "your code costs {cost}, and that of `complab compile --emit asm` costs {ours}"
        );
        forms.push((Requirement::Cheapest, (cost > ours).then_some(fault)));
    }
    let (problem, answer) = (paper.problem.clone(), paper.answer.clone());
    let inputs = Inputs::Asm { problem, answer, facts: AsmFacts { machine, cost, not_for_8086 } };
    Ok(Findings { inputs, marks, compared, forms })
}

/// Code is right or wrong as a whole.
fn judge(
    context: &mut Context,
    paper: &Paper,
    program: &Program,
    agreement: Agreement,
    not_stored: &[String],
) -> Outcome<(Marks, Compared)> {
    let mut marks =
        Marks { tally: Tally::whole(matches!(agreement, Agreement::Same(_))), ..Marks::default() };
    let (mut values, differences) = match agreement {
        Agreement::Same(trials) => return Ok((marks, Compared::Trials(trials))),
        Agreement::Differ(values, differences) => (values, differences),
        Agreement::Unknown(reason) => {
            return Err(
                context.malformed(&paper.problem, Diagnostic::new(Code::Answer, None, reason))
            );
        }
    };
    values.retain(|value| !value.starts_with(VALUE));
    let when = if values.is_empty() {
        "whatever the values".into()
    } else {
        format!("with {}", values.join(", "))
    };
    for found in differences {
        let mut reason = when.clone();
        if not_stored.contains(&found.place) {
            reason += &format!(
                ". Your code does not store `{}`; if it need not, `--live-out` names the variables that count",
                found.place
            );
        }
        marks.mistakes.push(mistake(
            found.place.replace(VALUE, "the value"),
            found.given,
            found.expected,
            reason,
        ));
    }
    let has_arrays = program.quadruples().any(|quadruple| quadruple.op.contains("[]"));
    let mut numbers = paper.answer.text().split(|c: char| !c.is_alphanumeric());
    let lacks_width = has_arrays && !numbers.any(|number| number == "4" || number == "8");
    Ok((marks, Compared::Values { values, lacks_width }))
}
