//! The answers whose problem is a grammar.

use super::{Compared, Findings, Inputs, Paper};
use crate::command::{Check, Requirement};
use crate::context::Context;
use crate::failure::{Outcome, usage_error};
use crate::loaded::Loaded;
use complab_course::marking::{Marks, derivation, factoring, items, mistake, precedence, trace};
use complab_parser::internal::{Tally, mark_readable_ll1, mark_readable_sets, readable_lr_answer};
use complab_parser::{
    Ambiguity, Grammar, Marking, Production, ReadOptions, Reading, Symbol, Useless, find_ambiguity,
    mark_grammar, read_grammar, split_input,
};
use complab_source::{Diagnostics, excerpt, fold};

fn findings(problem: Loaded, marks: Marks, compared: Compared) -> Findings {
    let inputs = Inputs::Grammar { problem: Box::new(problem), answer: None };
    Findings { inputs, marks, compared, forms: Vec::new() }
}

fn marks(Marking { mistakes, tally, left_out, .. }: Marking) -> Marks {
    Marks { mistakes, tally, left_out }
}

/// The units that an answer has come to.
fn units(marks: &Marks) -> Compared {
    Compared::Units(marks.tally.total.saturating_sub(marks.tally.missing))
}

fn load(context: &mut Context, paper: &Paper, notation: &ReadOptions) -> Outcome<Loaded> {
    Loaded::from_source(context, paper.problem.clone(), notation)
}

/// Keeps a start rule that the problem added, if the answer has sets or a row for its `S'`.
fn load_as_answered(
    context: &mut Context,
    paper: &Paper,
    notation: &ReadOptions,
) -> Outcome<Loaded> {
    let reading = read_grammar(paper.problem.text(), notation, &mut Diagnostics::default());
    let mut notation = notation.clone();
    notation.keeps_start_rule |= reading.is_some_and(|Reading { grammar, .. }| {
        let added = grammar.name(grammar.head(Production::AUGMENTED));
        fold(paper.answer.text()).contains(added)
    });
    let problem = load(context, paper, &notation)?;
    problem.check_ll_size(context)?;
    Ok(problem)
}

pub(super) fn sets(context: &mut Context, paper: &mut Paper, command: &Check) -> Outcome<Findings> {
    let problem = load_as_answered(context, paper, &command.notation)?;
    let marking =
        paper.read(context, |text, found| mark_readable_sets(&problem.reading, text, found))?;
    let compared = Compared::Units(marking.compared);
    Ok(findings(problem, marks(marking), compared))
}

pub(super) fn ll1(context: &mut Context, paper: &mut Paper, command: &Check) -> Outcome<Findings> {
    let problem = load_as_answered(context, paper, &command.notation)?;
    let marking =
        paper.read(context, |text, found| mark_readable_ll1(problem.grammar(), text, found))?;
    let compared = Compared::Units(marking.compared);
    Ok(findings(problem, marks(marking), compared))
}

pub(super) fn lr(context: &mut Context, paper: &mut Paper, command: &Check) -> Outcome<Findings> {
    let problem = load(context, paper, &command.notation)?;
    let (reading, max_states) = (&problem.reading, context.options.max_states);
    let table =
        paper.read(context, |text, found| readable_lr_answer(&reading.grammar, text, found))?;
    let (method, marking) = match command.method {
        Some(method) => {
            (method, table.mark(&reading.grammar, &reading.lr_table(method, max_states)?))
        }
        None => table.mark_nearest(reading, max_states)?,
    };
    let compared =
        Compared::LrCells { count: marking.compared, method, is_nearest: command.method.is_none() };
    Ok(findings(problem, marks(marking), compared))
}

pub(super) fn items(
    context: &mut Context,
    paper: &mut Paper,
    command: &Check,
) -> Outcome<Findings> {
    let problem = load(context, paper, &command.notation)?;
    let answer =
        paper.read(context, |text, found| items::Answer::read(problem.grammar(), text, found))?;
    let (method, marks) =
        answer.mark(&problem.reading, command.method, context.options.max_states)?;
    Ok(findings(problem, marks, Compared::ItemSets(method)))
}

/// The terminals of `--input`.
pub(super) fn input(grammar: &Grammar, command: &Check) -> Outcome<Option<Vec<Symbol>>> {
    let Some(text) = &command.input else { return Ok(None) };
    let mut terminals = Vec::new();
    for token in split_input(grammar, text) {
        let Some(terminal) = token.terminal else {
            let written = excerpt(&text[token.span.range()]);
            return Err(
                usage_error(format!("`--input` has `{written}`, which is no terminal")).into()
            );
        };
        terminals.push(terminal);
    }
    Ok(Some(terminals))
}

pub(super) fn trace(
    context: &mut Context,
    paper: &mut Paper,
    command: &Check,
) -> Outcome<Findings> {
    let problem = load(context, paper, &command.notation)?;
    problem.check_ll_size(context)?;
    let input = input(problem.grammar(), command)?;
    let answer =
        paper.read(context, |text, found| trace::Answer::read(problem.grammar(), text, found))?;
    let mut marks = answer.mark(
        &problem.reading,
        command.method,
        input.as_deref(),
        context.options.max_states,
    )?;
    if let Some(wanted) = command.is_predictive.filter(|&wanted| wanted != answer.is_predictive()) {
        let (yours, right, reason) = if wanted {
            ("$", "$ and the start symbol", "a predictive parser works top down")
        } else {
            ("the start symbol", "$", "this parser works bottom up")
        };
        marks.mistakes = vec![mistake("row 1, stack", yours, right, reason)];
        marks.tally.wrong = marks.tally.total;
    }
    let compared = units(&marks);
    Ok(findings(problem, marks, compared))
}

pub(super) fn derivation(
    context: &mut Context,
    paper: &mut Paper,
    command: &Check,
) -> Outcome<Findings> {
    let problem = load(context, paper, &command.notation)?;
    let input = input(problem.grammar(), command)?;
    let found = paper.read(context, |text, found| {
        derivation::mark(problem.grammar(), text, input.as_deref(), found)
    })?;
    let forms = vec![
        (Requirement::Leftmost, found.not_leftmost),
        (Requirement::Rightmost, found.not_rightmost),
    ];
    let compared = units(&found.marks);
    Ok(Findings { forms, ..findings(problem, found.marks, compared) })
}

pub(super) fn grammar(context: &mut Context, paper: &Paper, command: &Check) -> Outcome<Findings> {
    let problem = Box::new(load(context, paper, &command.notation)?);
    // These two are about the problem. The answer starts with its first rule.
    let mut notation = command.notation.clone();
    (notation.start, notation.part) = (None, None);
    notation.start = start_further_down(problem.grammar(), paper.answer.text(), &notation);
    let answer = Box::new(Loaded::from_source(context, paper.answer.clone(), &notation)?);
    answer.check_ll_size(context)?;
    let marking = mark_grammar(problem.grammar(), answer.grammar(), command.length)?;

    let mut forms = vec![
        (Requirement::NoLeftRecursion, marking.left_recursion.clone()),
        (Requirement::Factored, marking.common_prefix.clone()),
        (Requirement::Ll1, marking.ll1_conflict.clone()),
        (Requirement::Cnf, marking.breaks_cnf.clone()),
    ];
    if command.require.contains(&Requirement::Factored) && marking.common_prefix.is_none() {
        forms[1].1 = factoring::hidden_prefix(problem.grammar(), answer.grammar());
    }
    // These two take a search, so they are tried only on request.
    if command.require.contains(&Requirement::Unambiguous) {
        forms.push((Requirement::Unambiguous, ambiguity(answer.grammar())));
    }
    if command.require.contains(&Requirement::Precedence) {
        forms.push((
            Requirement::Precedence,
            precedence::fault(problem.grammar(), answer.grammar())?,
        ));
    }
    let (mistakes, tally) =
        (Vec::from_iter(marking.mistake.clone()), Tally::whole(marking.mistake.is_none()));
    Ok(Findings {
        inputs: Inputs::Grammar { problem, answer: Some(answer) },
        marks: Marks { mistakes, tally, left_out: Vec::new() },
        compared: Compared::Languages(marking),
        forms,
    })
}

/// The problem's start symbol, if the answer has rules for it that its first rule does not lead to.
fn start_further_down(problem: &Grammar, answer: &str, notation: &ReadOptions) -> Option<String> {
    let answer = read_grammar(answer, notation, &mut Diagnostics::default())?.grammar;
    let start = problem.name(problem.start());
    Useless::new(&answer).unreachable.contains(&answer.symbol(start)?).then(|| start.into())
}

fn ambiguity(grammar: &Grammar) -> Option<String> {
    match find_ambiguity(grammar) {
        Ambiguity::Found(trees) => {
            Some(format!("`{}` has two parse trees", grammar.spell(&trees[0].sentence())))
        }
        Ambiguity::NoneUpTo(_) => None,
    }
}
