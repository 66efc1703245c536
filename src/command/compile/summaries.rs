//! `--summary` of the blocks, and of each question about the code. Its time stays near that of
//! reading the program, however large the full answer would be.

use super::analyses::{facts, interference, question_of, subject_of};
use super::request::{Emit, STAGES};
use crate::line::word_for;
use crate::present::Out;
use crate::views::analyses::interference::bounds;
use crate::views::analyses::sets::Question;
use crate::views::flow;
use complab_optimiser::Budget;
use complab_optimiser::analyses::{Fate, next_uses};
use complab_optimiser::flow::{Dominators, Loops, blocks};
use complab_optimiser::questions::Subject;
use complab_optimiser::ssa::Ssa;
use complab_report::Table;
use complab_source::Limit;
use complab_tac::ir::Program;

/// A JSON key, its words in a table, and a number.
type Count = (&'static str, &'static str, usize);

pub(super) struct Summary {
    item: Emit,
    counts: Vec<Count>,
    is_reducible: Option<bool>,
}

pub(super) fn of_all(
    program: &Program,
    is_listing: bool,
    items: &[Emit],
    budget: &mut Budget,
) -> Result<Vec<Summary>, Limit> {
    let subject = std::cell::LazyCell::new(|| subject_of(program, is_listing));
    let mut summaries = Vec::new();
    for &item in items {
        let mut is_reducible = None;
        let counts = match (item, question_of(item)) {
            (_, Some(question)) => of_sets(question, &subject, budget)?,
            (Emit::Blocks, _) => flow::counts(&blocks(program, false)).into(),
            (Emit::Dag, _) => of_dags(program),
            (Emit::Dominators, _) => of_dominators(&subject),
            (Emit::Loops, _) => of_loops(&subject, is_reducible.insert(true)),
            (Emit::NextUse, _) => of_next_uses(&subject, budget)?,
            (Emit::Interference, _) => {
                let all = interference(&subject, 2, budget)?;
                let ([colours, at_least], edges) =
                    (bounds(&all), all.iter().map(|it| it.graph.edges.len()).sum());
                vec![
                    ("edge_count", "edges", edges),
                    ("colours", "registers that are enough", colours),
                    ("at_least", "registers that are needed", at_least),
                ]
            }
            (Emit::Ssa, _) => {
                let ssa = Ssa::new(&subject.program, false, budget)?;
                vec![("names", "names", ssa.names), ("phis", "φ", ssa.phis)]
            }
            _ => continue,
        };
        summaries.push(Summary { item, counts, is_reducible });
    }
    Ok(summaries)
}

fn block_count(subject: &Subject) -> Count {
    ("block_count", "blocks", subject.routines.iter().map(|it| it.flow.graph.len()).sum())
}

fn of_sets(
    question: Question,
    subject: &Subject,
    budget: &mut Budget,
) -> Result<Vec<Count>, Limit> {
    let (mut members, mut rounds, mut at_end) = (0, 0, 0);
    for routine in &subject.routines {
        let digest = facts(question, subject, routine).digest(budget)?;
        members += digest.members;
        rounds = rounds.max(digest.rounds);
        at_end += digest.at_far_end;
    }
    let [all, some] = match question {
        Question::Reaching => {
            [("definition_count", "definitions", members), ("exit_count", "reach the exit", at_end)]
        }
        Question::Live => {
            [("variable_count", "variables", members), ("entry_count", "live at the entry", at_end)]
        }
        Question::Available => [
            ("expression_count", "expressions", members),
            ("exit_count", "available at the exit", at_end),
        ],
    };
    Ok(vec![block_count(subject), all, some, ("round_count", "rounds", rounds)])
}

fn of_dags(program: &Program) -> Vec<Count> {
    let (mut nodes, mut edges) = (0, 0);
    for block in blocks(program, true) {
        nodes += block.dag.len();
        edges += block.dag.iter().map(|node| node.children.len()).sum::<usize>();
    }
    vec![("node_count", "nodes", nodes), ("edge_count", "edges", edges)]
}

fn of_dominators(subject: &Subject) -> Vec<Count> {
    let (mut reached, mut levels) = (0, 0);
    for routine in &subject.routines {
        for (_, depth) in Dominators::new(&routine.flow.graph).preorder {
            reached += 1;
            levels = levels.max(depth + 1);
        }
    }
    vec![
        block_count(subject),
        ("reached_count", "blocks that a path reaches", reached),
        ("level_count", "levels of the tree", levels),
    ]
}

fn of_loops(subject: &Subject, is_reducible: &mut bool) -> Vec<Count> {
    let (mut back_edges, mut count, mut depth) = (0, 0, 0);
    for routine in &subject.routines {
        let graph = &routine.flow.graph;
        let loops = Loops::new(graph, &Dominators::new(graph));
        back_edges += loops.back_edges.len();
        count += loops.list.len();
        depth = loops.list.iter().map(|found| found.depth).fold(depth, usize::max);
        *is_reducible &= loops.is_reducible();
    }
    vec![
        ("back_edge_count", "back edges", back_edges),
        ("loop_count", "loops", count),
        ("depth", "deepest nesting", depth),
    ]
}

fn of_next_uses(subject: &Subject, budget: &mut Budget) -> Result<Vec<Count>, Limit> {
    let (mut results, mut dead) = (0, 0);
    for routine in &subject.routines {
        for fate in next_uses(&routine.flow, budget)?.iter().filter_map(|line| line.result) {
            results += 1;
            dead += usize::from(fate == Fate::Dead);
        }
    }
    Ok(vec![
        block_count(subject),
        ("result_count", "results", results),
        ("dead_count", "dead at once", dead),
    ])
}

impl Summary {
    pub fn present(&self, out: &mut Out) {
        let stage = word_for(STAGES, self.item);
        match out {
            Out::Json(json) => {
                let key = if self.item == Emit::Blocks { "flow-graph" } else { stage.text };
                json.object(&key.replace('-', "_"), |json| {
                    for &(key, _, count) in &self.counts {
                        json.set(key, count);
                    }
                    if let Some(is_reducible) = self.is_reducible {
                        json.set("reducible", is_reducible);
                    }
                });
            }
            Out::Document(document) => {
                let mut facts =
                    Vec::from_iter(self.counts.iter().map(|it| (it.1, it.2.to_string())));
                if let Some(is_reducible) = self.is_reducible {
                    facts.push(("reducible", if is_reducible { "yes" } else { "no" }.into()));
                }
                document.section(stage.text, stage.label).push(Table::facts(facts).right(&[1]));
            }
        }
    }
}
