//! Cuts a routine into groups. A group is a tree of expressions, and the one step that uses them.

use crate::image::{Callee, Home, Image, Routine, Slot, Step};
use crate::short_strings::StringFunction;
use complab_tac::ir::{Op, Program};
use complab_tac::types::Type;

/// This bounds the depth of the recursion that chooses actions.
const LONGEST_GROUP: usize = 64;
pub(super) const MOST_ARGUMENTS: usize = 16;

/// How one slot of the frame is used.
#[derive(Clone, Copy, Default)]
struct Usage {
    definitions: usize,
    uses: usize,
    last_use: usize,
}

pub(super) struct Groups {
    /// For each step, whether it ends a group.
    pub ends: Vec<bool>,
    /// By slot: the step that defines a temporary, if that is inside the group which uses it.
    pub definitions: Vec<Option<usize>>,
}

impl Groups {
    pub fn new(image: &Image, routine: &Routine) -> Groups {
        let steps = &routine.steps;
        let (usages, is_leader) = (usages(routine), leaders(steps));
        let mut groups =
            Groups { ends: vec![true; steps.len()], definitions: vec![None; routine.slot_count] };

        // Going backwards, `end` is the last step of the group that is growing.
        let (mut end, mut missing_arguments) = (0, 0);
        for (at, step) in steps.iter().enumerate().rev() {
            if missing_arguments > 0 {
                missing_arguments -= 1;
                groups.ends[at] = false;
            } else if let Some(slot) = temporary_defined_by(image.program, step)
                && let Usage { definitions: 1, uses: 1, last_use } = usages[slot]
                && (at + 1..=end).contains(&last_use)
                && !is_leader[at + 1]
                && end - at < LONGEST_GROUP
            {
                groups.ends[at] = false;
                groups.definitions[slot] = Some(at);
            } else {
                end = at;
                if let Some(count) = arguments_in_registers(image, step)
                    && let Some(first) = at.checked_sub(count)
                    && steps[first..at].iter().all(|step| step.instruction.op == Op::Param)
                    && !is_leader[first + 1..at + 1].contains(&true)
                {
                    missing_arguments = count;
                }
            }
        }
        groups
    }
}

/// How many `param`s belong to the group of a call, if an action can make that call.
fn arguments_in_registers(image: &Image, step: &Step) -> Option<usize> {
    let is_simple = simple_callee(image, step).is_some() || string_function(image, step).is_some();
    is_simple.then(|| step.instruction.b.number() as usize)
}

pub(super) fn string_function(image: &Image, step: &Step) -> Option<&'static StringFunction> {
    let id = step.instruction.a.as_symbol().filter(|_| step.instruction.op == Op::Call)?;
    let Callee::Library(_) = image.callees[id.index()] else { return None };
    let function = StringFunction::named(image.program.symbols.source_name(id))?;
    (function.parameters.len() == step.instruction.b.number() as usize).then_some(function)
}

/// The routine that a step calls, if its frame needs nothing but slots.
pub(super) fn simple_callee<'a>(image: &'a Image, step: &Step) -> Option<&'a Routine> {
    let function = step.instruction.a.as_symbol().filter(|_| step.instruction.op == Op::Call)?;
    let Callee::Routine(number) = image.callees[function.index()] else { return None };
    let (callee, count) = (image.routine(number), step.instruction.b.number() as usize);
    let is_in_its_slot =
        |(place, home): (u32, &Home)| *home == Home::Plain(home.ty(), Slot::Local(place));
    let is_simple = callee.blocks.is_empty()
        && (count == 0 || !callee.takes_more)
        && count == callee.parameters.len()
        && count <= MOST_ARGUMENTS
        && (0..).zip(&callee.parameters).all(is_in_its_slot);
    is_simple.then_some(callee)
}

/// The slot of the temporary that a step assigns, if the step does nothing else.
fn temporary_defined_by(program: &Program, step: &Step) -> Option<usize> {
    let Home::Plain(ty, Slot::Local(slot)) = step.result else { return None };
    let only_computes = matches!(
        step.instruction.op,
        Op::Copy | Op::Unary(_) | Op::Convert | Op::Binary(_) | Op::Load | Op::Address
    );
    let is_temporary = program.is_temporary(step.instruction.result) && ty != Type::ANY;
    (only_computes && is_temporary).then_some(slot as usize)
}

fn usages(routine: &Routine) -> Vec<Usage> {
    let mut usages = vec![Usage::default(); routine.slot_count];
    for (at, step) in routine.steps.iter().enumerate() {
        let result_is_read = step.instruction.op == Op::Store;
        for (home, is_read) in [(step.a, true), (step.b, true), (step.result, result_is_read)] {
            let Home::Plain(_, Slot::Local(slot)) = home else { continue };
            let usage = &mut usages[slot as usize];
            if is_read {
                usage.uses += 1;
                usage.last_use = at;
            } else {
                usage.definitions += 1;
            }
        }
    }
    usages
}

/// For each step, and for the end of the routine, whether a jump goes there.
fn leaders(steps: &[Step]) -> Vec<bool> {
    let mut is_leader = vec![false; steps.len() + 1];
    for step in steps.iter().filter(|step| step.instruction.op.is_jump()) {
        is_leader[step.target as usize] = true;
    }
    is_leader
}
