//! A grammar that a student wrote for the language of another.

use super::Mistake;
use crate::{
    Comparison, Grammar, LlTable, breaks_cnf, common_prefixes, compare_languages, left_recursion,
};
use complab_source::Limit;

/// The marking of a grammar.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GrammarMarking {
    /// How its language compares with the problem's.
    pub comparison: Comparison,
    /// The difference as a mistake, if there is one.
    pub mistake: Option<Mistake>,
    /// A left recursion, if it has one.
    pub left_recursion: Option<String>,
    /// Two alternatives that start alike, if it has any.
    pub common_prefix: Option<String>,
    /// A conflict of its LL(1) table, if there is one.
    pub ll1_conflict: Option<String>,
    /// A production that is not in Chomsky normal form, if it has one.
    pub breaks_cnf: Option<String>,
}

/// Compares the two languages on sentences of up to `length` terminals, and finds which forms
/// `answer` has.
pub fn mark_grammar(
    problem: &Grammar,
    answer: &Grammar,
    length: usize,
) -> Result<GrammarMarking, Limit> {
    let comparison = compare_languages(problem, answer, length)?;
    let mistake = match &comparison {
        Comparison::SameUpTo(_) => None,
        Comparison::Differ(sentence, in_problem) => {
            Some(difference(problem, answer, sentence, *in_problem))
        }
    };
    let common_prefix = common_prefixes(answer).first().map(|found| {
        let (one, other) = (answer.show(found.productions[0]), answer.show(found.productions[1]));
        format!("{one} and {other} start alike")
    });
    let ll1_conflict = LlTable::new(answer).conflicts(answer).next().map(|conflict| {
        let (row, column) = (answer.name(conflict.nonterminal), answer.name(conflict.terminal));
        format!("a conflict in M[{row}, {column}]")
    });
    Ok(GrammarMarking {
        comparison,
        mistake,
        left_recursion: left_recursion(answer).first().map(|found| found.show(answer)),
        common_prefix,
        ll1_conflict,
        breaks_cnf: breaks_cnf(answer).map(|production| answer.show(production)),
    })
}

fn difference(
    problem: &Grammar,
    answer: &Grammar,
    sentence: &[String],
    in_problem: bool,
) -> Mistake {
    let place = if sentence.is_empty() { "ε".into() } else { sentence.join(" ") };
    let (expected, given) =
        if in_problem { ("derived", "not derived") } else { ("not derived", "derived") };
    let (has, lacks) = if in_problem {
        ("the problem's grammar", "yours")
    } else {
        ("your grammar", "the problem's")
    };
    let mut reason = format!(
        "{has} derives `{place}`, and {lacks} does not; no shorter sentence tells them apart"
    );

    // The likeliest cause, if the answer has the problem's start symbol further down.
    let (start, own_start) = (problem.name(problem.start()), answer.name(answer.start()));
    if answer
        .symbol(start)
        .is_some_and(|symbol| symbol != answer.start() && !answer.is_terminal(symbol))
    {
        reason += &format!(". Your start symbol is {own_start}, and the problem's is {start}");
    }
    Mistake { place, expected: expected.into(), given: given.into(), reason }
}
