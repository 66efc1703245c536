//! The optimiser. Its passes run in turn, again and again until none finds anything.
//!
//! Every pass keeps what a program prints and how it fails. An instruction that may fail (by
//! dividing by zero, by an index out of range, or by reading a variable that has no value) is never
//! removed or moved, unless the same computation has already succeeded. Only the two passes on
//! induction variables may take something for granted, and then they say so.

mod algebra;
mod constants;
mod copies;
mod counters;
mod dead;
mod facts;
mod induction;
mod invariants;
mod jumps;
mod kinds;
mod preheaders;
mod strength;
mod subexpressions;
mod unit;
mod unreachable;
mod working;

pub use working::PassRow;

use complab_source::Diagnostic;
use complab_tac::ir::Program;
use complab_tac::symbols::Storage;
use complab_tac::types::Type;
use facts::Facts;
use unit::{Unit, WholeProgram};
use working::Working;

/// One way to improve the code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pass {
    /// Constant folding and propagation.
    Constants,
    /// Algebraic identities.
    Algebra,
    /// Copy propagation.
    Copies,
    /// Common subexpressions.
    Subexpressions,
    /// Dead code.
    Dead,
    /// Unreachable code.
    Unreachable,
    /// Jump threading.
    Jumps,
    /// Loop-invariant code motion.
    Invariants,
    /// Strength reduction.
    Strength,
    /// The removal of induction variables.
    Induction,
}

impl Pass {
    /// Every pass, in the order of one round. A later release may have more.
    pub const EVERY: &[Pass] = &[
        Pass::Constants,
        Pass::Algebra,
        Pass::Unreachable,
        Pass::Jumps,
        Pass::Copies,
        Pass::Subexpressions,
        Pass::Dead,
        Pass::Invariants,
        Pass::Strength,
        Pass::Induction,
    ];

    /// The passes of `-O`, which take nothing for granted. An array's length is part of its type,
    /// so this never grows, as [`EVERY`](Self::EVERY) may.
    pub const ALL: [Pass; 8] = [
        Pass::Constants,
        Pass::Algebra,
        Pass::Unreachable,
        Pass::Jumps,
        Pass::Copies,
        Pass::Subexpressions,
        Pass::Dead,
        Pass::Invariants,
    ];

    /// The textbook's name for it.
    pub fn title(self) -> &'static str {
        match self {
            Pass::Constants => "Constant folding and propagation",
            Pass::Algebra => "Algebraic identities",
            Pass::Copies => "Copy propagation",
            Pass::Subexpressions => "Common subexpressions",
            Pass::Dead => "Dead code",
            Pass::Unreachable => "Unreachable code",
            Pass::Jumps => "Jump threading",
            Pass::Invariants => "Loop-invariant code motion",
            Pass::Strength => "Strength reduction",
            Pass::Induction => "Removal of induction variables",
        }
    }

    fn run(self, unit: &mut Unit, facts: &Facts) {
        match self {
            Pass::Constants => constants::run(unit, facts),
            Pass::Algebra => algebra::run(unit, facts),
            Pass::Copies => copies::run(unit, facts),
            Pass::Subexpressions => subexpressions::run(unit, facts),
            Pass::Dead => dead::run(unit, facts),
            Pass::Unreachable => unreachable::run(unit, facts),
            Pass::Jumps => jumps::run(unit, facts),
            Pass::Invariants => invariants::run(unit, facts),
            Pass::Strength => strength::run(unit, facts),
            Pass::Induction => induction::run(unit, facts),
        }
    }
}

/// What the optimiser may take for granted about names that have no declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FreeNames {
    /// They start with no value, as when the program is run.
    Unset,
    /// They start as whole numbers, as in an exercise on a fragment of code.
    Given,
}

/// The sets of one data-flow problem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FlowSets {
    /// The problem, such as "Reaching definitions".
    pub title: &'static str,
    /// For each block: its gen, kill, in and out.
    pub blocks: Vec<[Vec<String>; 4]>,
}

/// A run of a pass that changed something.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PassReport {
    /// The pass.
    pub pass: Pass,
    /// The function, or `None` for the top level.
    pub function: Option<String>,
    /// The lines before, each with its block. Both count from 0 here, and from 1 in `changes` and
    /// `sets`.
    pub before: Vec<(usize, String)>,
    /// The lines after.
    pub after: Vec<String>,
    /// A sentence on each change.
    pub changes: Vec<String>,
    /// The analysis that the pass went by.
    pub sets: Option<FlowSets>,
    /// The lines before and after, side by side.
    #[doc(hidden)]
    pub rows: Vec<PassRow>,
}

/// Each round leaves correct code, so a long chain of chances that open one by one is cut off here.
const MOST_ROUNDS: usize = 40;

/// Runs `passes` until they find nothing more, and adds a report on each run that changed the
/// code to `reports`. Gives a note if a pass has taken something for granted, and one if the
/// reports have run out of room.
pub fn optimise(
    program: &mut Program,
    passes: &[Pass],
    free_names: FreeNames,
    mut reports: Option<&mut Vec<PassReport>>,
) -> Vec<Diagnostic> {
    // The passes move instructions, so their reports show labels.
    let first_number = program.first_number();
    program.number_from(None);
    let whole = WholeProgram::new(program, free_names);
    for routine in 0..program.routines.len() {
        unit::rewrite(program, routine, &whole, unit::LONGEST, reports.is_some(), |unit| {
            if !whole.room.has_lines() {
                unit.stop_noting();
                reports = None;
            }
            let mut facts = Facts::new(unit);
            let mut idle_passes = 0;
            for &pass in passes.iter().cycle().take(MOST_ROUNDS * passes.len()) {
                let before = unit.code.clone();
                pass.run(unit, &facts);
                let mut working = unit.take_working();
                if unit.code == before {
                    idle_passes += 1;
                    if idle_passes == passes.len() {
                        break;
                    }
                    continue;
                }
                if let Some(reports) = &mut reports {
                    whole.room.take_lines(before.len());
                    let rows = working.rows(&before, &unit.code);
                    let Working { changes, sets, .. } = working;
                    let blocks = facts
                        .flow
                        .graph
                        .blocks
                        .iter()
                        .enumerate()
                        .flat_map(|(block, range)| range.clone().map(move |_| block));
                    let before =
                        blocks.zip(before.iter().map(|line| unit.program.show(line))).collect();
                    let after = unit.code.iter().map(|line| unit.program.show(line)).collect();
                    let function =
                        unit.function.map(|function| unit.program.symbols.name(function).into());
                    reports.push(PassReport { pass, function, before, after, changes, sets, rows });
                }
                (facts, idle_passes) = (Facts::new(unit), 0);
            }
        });
    }
    forget_unused_temporaries(program);
    program.number_from(first_number);
    whole.assumption.into_inner().into_iter().chain(whole.room.note()).collect()
}

/// Folds each `t = e` and `x = t` into `x = e`, so that a statement of the source is one
/// definition, as in chapters 8 and 9.
pub fn fold_temporaries(program: &mut Program) {
    let whole = WholeProgram::new(program, FreeNames::Unset);
    for routine in 0..program.routines.len() {
        unit::rewrite(program, routine, &whole, usize::MAX, false, |unit| {
            copies::coalesce(unit, &Facts::new(unit));
        });
    }
    forget_unused_temporaries(program);
    program.number_from(program.first_number());
}

/// A temporary that no instruction has any more needs no declaration.
fn forget_unused_temporaries(program: &mut Program) {
    let mut is_used = vec![false; program.symbols.len()];
    for operand in program.instructions().flat_map(|line| [line.result, line.a, line.b]) {
        if let Some(id) = operand.as_symbol() {
            is_used[id.index()] = true;
        }
    }
    for id in program.symbols.ids() {
        if program.symbols[id].storage == Storage::Temporary && !is_used[id.index()] {
            program.symbols.set_type(id, Type::ANY);
        }
    }
}
