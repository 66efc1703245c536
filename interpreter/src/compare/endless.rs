//! Comparing code whose loop never ends.
//!
//! The book's examples are often like this one, whose body does not change its condition:
//!
//! ```text
//!   while (a < b) if (c < d) x = y + z; else x = y - z;
//! ```
//!
//! On any values, it skips the loop or stays in it. To compare only the runs that end would never
//! look at the body. But the variables soon stop changing, and that state can be compared.

use super::{Difference, Ending, Interpreted, Rival, Trial, limits, run};
use complab_tac::ir::{Op, Operand, Program};
use complab_tac::symbols::Storage;

/// After so many steps, the variables must have their last values.
const SETTLED: u64 = 500;
const MOST_INSTRUCTIONS: u64 = 100;

/// How `rival` differs from a program that was stopped in the state `last`. It is `None` if the
/// program may only have been slow, or if its variables keep changing.
pub(super) fn differences(
    own: &Interpreted,
    rival: &dyn Rival,
    trial: &Trial,
    last: &Ending,
) -> Option<Vec<Difference>> {
    let program = own.executable.image.program;
    let length = program.instruction_count() as u64;
    if length > MOST_INSTRUCTIONS || has_hidden_state(program) {
        return None;
    }
    // In so many steps it comes to some instruction twice. With the same values, that goes on for ever.
    let after = |steps| run(&own.executable, own.seeded, trial, limits(steps));
    for steps in SETTLED..=SETTLED + length {
        let state = after(steps);
        if state.values != last.values || state.output != last.output {
            return None;
        }
    }

    let earlier = Vec::from_iter((0..=2 * length).map(after));
    let may_be_dead = assigned_after_a_loop(program);

    // The rival may be stopped between two assignments to one variable, so it gets several tries.
    let mut found = Vec::new();
    for steps in 10 * SETTLED..10 * SETTLED + 2 * MOST_INSTRUCTIONS {
        let mut given = rival.run(trial, limits(steps))?;
        if given.error.take().is_none() {
            let (expected, given) = ("stays in its loop".into(), "ends".into());
            return Some(vec![Difference { place: "the run".into(), expected, given }]);
        }
        // An earlier value is no fault. The rival may keep the new one in a register.
        for (name, &value) in &last.values {
            let is_earlier = |own| earlier.iter().any(|state| state.values.get(name) == Some(own));
            if may_be_dead.contains(&name.0) || given.values.get(name).is_none_or(is_earlier) {
                given.values.insert(name.clone(), value);
            }
        }
        found = super::differences(program, last, &given, trial);
        if found.is_empty() {
            break;
        }
    }
    Some(found)
}

/// What these hold inside the loop may never be used, so the rival may have anything there.
fn assigned_after_a_loop(program: &Program) -> Vec<String> {
    let code = &program.routines[0].code;
    let mut first_end = code.len();
    for (start, label) in code.iter().enumerate().filter(|(_, line)| line.op == Op::Label) {
        let end = code.iter().rposition(|line| line.op.is_jump() && line.result == label.result);
        first_end = end.filter(|&end| end > start).map_or(first_end, |end| end.min(first_end));
    }
    let assigned =
        code[first_end..].iter().filter(|line| line.defined().is_some() || line.op == Op::Store);
    assigned.map(|line| program.show_operand(line.result)).collect()
}

/// Whether a run can change anything but its temporaries, its output and the variables that count.
fn has_hidden_state(program: &Program) -> bool {
    let is_hidden = |name: Operand| {
        let storage = name.as_symbol().map(|id| program.symbols[id].storage);
        let is_of_top_level = matches!(storage, Some(Storage::Global | Storage::Free));
        let is_pointer = name.as_symbol().is_some_and(|id| program.symbols[id].ty.is_pointer());
        !program.is_temporary(name) && (!is_of_top_level || is_pointer)
    };
    program
        .instructions()
        .any(|line| matches!(line.op, Op::Call | Op::Read) || line.defined().is_some_and(is_hidden))
}
