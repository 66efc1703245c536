//! A run, step by step.
//!
//! Which steps are the last is known only when the run is over. So the program runs twice: once as
//! usual, and once more with a `Tracer`, which notes the first steps and the last. The second run
//! gets its input from a replay of the first, and changes nothing outside.

mod effects;
mod objects;
mod replay;
mod snapshot;
mod temporaries;
mod tracer;
mod variables;

pub use snapshot::{ACCESS_LINK, CONTROL_LINK, Holder, HolderKind, STATIC_DATA, Snapshot};
pub(crate) use tracer::Tracer;
pub use variables::{Cell, Place, Role, Row};

use crate::environment::{Environment, Outcome, RunLimits};
use crate::machine::{Executable, Machine};
use complab_source::Span;
use complab_tac::ir::Program;
use replay::Tape;
use std::io;

/// What is kept of a run.
#[derive(Default)]
pub struct Trace {
    /// The steps of its start, and then those of its end.
    pub steps: Vec<TraceStep>,
    /// How many instructions are left out, and how many of `steps` come before them.
    pub omitted: (u64, usize),
    /// The listing of each routine that has a step.
    pub code: Vec<String>,
    /// The activation tree in preorder, as far as it is wanted.
    pub activations: Vec<Activation>,
    /// How many there are in all.
    pub activation_count: u64,
    /// The most that were in progress at once.
    pub most_in_progress: usize,
}

/// A call of one of the program's own functions.
pub struct Activation {
    /// As in `f(2)`.
    pub call: String,
    /// How many calls were in progress before it.
    pub depth: usize,
    /// The number of the instruction that made it.
    pub step: u64,
    /// Whether it has returned.
    pub has_ended: bool,
    /// What it returned.
    pub result: Option<String>,
}

/// What is to be kept of a run.
#[derive(Clone, Copy, Default)]
pub struct Wanted {
    /// So many instructions.
    pub most_steps: u64,
    /// If there is one, they are those up to this one. If not, they are the first and the last.
    pub last_step: Option<u64>,
    /// So many activations.
    pub most_activations: usize,
    /// The memory after each step.
    pub snapshots: bool,
}

/// An instruction that was executed, or a part of a call.
#[derive(Default)]
pub struct TraceStep {
    /// Counts the instructions from 1. The end of a function and the arrival of its result have no
    /// number.
    pub number: Option<u64>,
    /// The function, or `None` for the top level.
    pub function: Option<String>,
    /// How many calls are in progress.
    pub depth: usize,
    /// The instruction, by its place in [`Trace::code`].
    pub code_line: usize,
    /// Its source, in any file of the program.
    pub span: Span,
    /// What it does, besides changing values.
    pub event: Event,
    /// Each variable, element or member that it assigns, with the new value.
    pub changes: Vec<(String, String)>,
    /// The bytes of the program's output that it prints.
    pub output: std::ops::Range<usize>,
    /// The memory after it.
    pub snapshot: Option<Snapshot>,
}

/// What a step does. A call is written with its arguments, as in `f(2)`.
#[derive(Default)]
pub enum Event {
    /// It only computes.
    #[default]
    None,
    /// Whether a conditional jump is taken.
    Branch(bool),
    /// The value of a `param`.
    Pass(String),
    /// A function of the program starts.
    Call(String),
    /// A function of the library has done its work.
    LibraryCall(String),
    /// A call ends, perhaps with a result.
    Return(String, Option<String>),
    /// The run stops with this error.
    Error(String),
}

/// As [`run`](crate::run()). It also notes what is `wanted`.
pub fn run_traced(
    program: &Program,
    limits: RunLimits,
    environment: Environment,
    wanted: Wanted,
) -> io::Result<(Outcome, Trace)> {
    let tape = Tape::default();
    let (mut no_input, mut no_output) = (io::empty(), io::sink());
    let settings = environment.with_streams(&mut no_input, &mut no_output);
    let has_files = environment.files.is_some();
    let executable = Executable::new(program);
    let outcome = tape.record(environment, |environment| {
        Machine::new(&executable, limits, environment.reborrow()).run(|_| executable.check_main())
    })?;

    // Without all of the input, the second run cannot get to the end.
    let last_steps =
        if tape.is_whole() && wanted.last_step.is_none() { wanted.most_steps / 2 } else { 0 };
    let first_steps = wanted.last_step.unwrap_or(wanted.most_steps - wanted.most_steps / 2);
    let gap = first_steps.saturating_add(1)..outcome.steps.saturating_sub(last_steps) + 1;
    let mut trace = tape.replay(&settings, has_files, |environment| {
        let mut machine = Machine::new(&executable, limits, environment.reborrow());
        machine.may_hurry = false;
        machine.tracer = Some(Box::new(Tracer::new(gap.clone(), last_steps > 0, wanted)));
        machine.run(|_| executable.check_main())?;
        io::Result::Ok(machine.tracer.map(|tracer| tracer.trace).unwrap_or_default())
    })?;
    if wanted.last_step.is_none() {
        trace.omitted.0 = gap.end.saturating_sub(gap.start);
    }
    Ok((outcome, trace))
}
