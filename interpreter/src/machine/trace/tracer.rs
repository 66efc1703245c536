//! Watches the machine, and notes what each step does.

use super::objects::{Knowledge, Viewer};
use super::snapshot::{self, Activation, Marks, NEVER_ASSIGNED, Plan};
use super::variables::Role;
use super::{Event, Snapshot, Trace, TraceStep, Wanted, temporaries};
use crate::image::{Home, Routine, Step};
use crate::machine::Machine;
use crate::stop::Stop;
use complab_source::{Diagnostic, Lists};
use complab_tac::ir::{Op, Operand};
use complab_tac::storage::Layout;
use complab_tac::symbols::SymbolId;
use complab_tac::types::Form;
use complab_tac::value::Value;
use rustc_hash::FxHashMap;
use std::ops::Range;

pub(crate) struct Tracer {
    pub trace: Trace,
    /// The numbers of the instructions that are left out, and whether any are wanted after them.
    gap: Range<u64>,
    wants_the_end: bool,
    wanted: Wanted,
    /// For each depth, the place in [`Trace::activations`] of the call in progress, if it has one.
    open_activations: Vec<Option<usize>>,
    pub(super) knowledge: Knowledge,
    /// The arguments of the calls in progress, end to end, and where each call's start.
    arguments: Vec<Value>,
    argument_starts: Vec<usize>,
    /// By routine: the line in [`Trace::code`] of its head, of each step, and of its end.
    code_lines: FxHashMap<usize, Vec<usize>>,
    plans: FxHashMap<usize, Plan>,
    /// The static data, and each routine's local variables.
    variables: Option<(Layout, Lists<SymbolId>)>,
}

/// The instruction that a step is about.
#[derive(Clone, Copy)]
pub(super) struct Position<'a> {
    pub routine: &'a Routine,
    /// `None` for the head of the function. Past its last step is its end.
    pub at: Option<usize>,
    pub depth: usize,
}

impl Tracer {
    pub(super) fn new(gap: Range<u64>, wants_the_end: bool, wanted: Wanted) -> Tracer {
        Tracer {
            trace: Trace::default(),
            gap,
            wants_the_end,
            wanted,
            open_activations: Vec::new(),
            knowledge: Knowledge::default(),
            arguments: Vec::new(),
            argument_starts: Vec::new(),
            code_lines: FxHashMap::default(),
            plans: FxHashMap::default(),
            variables: None,
        }
    }

    pub(super) fn viewer<'m, 'a>(&'m mut self, machine: &'m Machine<'a>) -> Viewer<'m, 'a> {
        Viewer { machine, knowledge: &mut self.knowledge }
    }

    /// `f(2)`, for the call in progress at this depth.
    pub(super) fn call_text(
        &mut self,
        machine: &Machine,
        routine: &Routine,
        depth: usize,
    ) -> String {
        let symbols = &machine.image.program.symbols;
        let Some(function) = routine.function else { return "top level".into() };
        let end = self.argument_starts.get(depth + 1).copied().unwrap_or(self.arguments.len());
        let values = &self.arguments[self.argument_starts[depth]..end];
        let parameters = symbols.parameters(function);
        // The access link and the address for a result come first, and the source has neither.
        let added =
            symbols.nesting.get(&function).map_or(0, |own| parameters.len() - own.formals.len());

        let mut arguments = Vec::new();
        for (place, &value) in values.iter().enumerate().skip(added) {
            arguments
                .push((value, parameters.get(place).map_or(Form::PLAIN, |&id| symbols[id].form)));
        }
        self.viewer(machine).call_text(symbols.source_name(function), &arguments)
    }

    /// What the routine at hand returns.
    fn result_text(&mut self, machine: &Machine, value: Value) -> String {
        let symbols = &machine.image.program.symbols;
        let nesting = machine.routine.function.and_then(|function| symbols.nesting.get(&function));
        self.viewer(machine).show(value, nesting.map_or(Form::PLAIN, |nesting| nesting.result.form))
    }

    fn start_activation(&mut self, machine: &Machine, depth: usize) {
        self.open_activations.resize(depth, None);
        if machine.routine.function.is_none() {
            return;
        }
        self.trace.activation_count += 1;
        self.trace.most_in_progress = self.trace.most_in_progress.max(depth);
        if self.trace.activations.len() < self.wanted.most_activations {
            self.open_activations.push(Some(self.trace.activations.len()));
            let (call, step) =
                (self.call_text(machine, machine.routine, depth), machine.executed());
            let activation =
                super::Activation { call, depth: depth - 1, step, has_ended: false, result: None };
            self.trace.activations.push(activation);
        }
    }

    fn end_activation(&mut self, machine: &Machine, result: Option<Value>) {
        let is_after_the_last = self.wanted.last_step.is_some_and(|last| machine.executed() > last);
        if let Some(&Some(place)) = self.open_activations.get(machine.position().depth)
            && !is_after_the_last
        {
            self.trace.activations[place].has_ended = true;
            self.trace.activations[place].result =
                result.map(|value| self.result_text(machine, value));
        }
    }

    /// Adds `step` to the trace, with its position and a picture.
    pub(super) fn add(
        &mut self,
        machine: &Machine,
        position: Position,
        mut step: TraceStep,
        marks: &Marks,
    ) {
        let (Position { routine, at, depth }, symbols) = (position, &machine.image.program.symbols);
        step.function = routine.function.map(|function| symbols.source_name(function).into());
        step.depth = depth;
        step.code_line = self.code_line(machine, routine, at);
        step.span = match (at.and_then(|at| routine.steps.get(at)), routine.function) {
            (Some(own), _) => own.instruction.span(),
            (None, Some(function)) if at.is_none() => symbols[function].span,
            (None, _) => machine.image.program.routines[routine.number].end,
        };
        step.output.end = machine.library.output_length;
        if self.wanted.snapshots {
            step.snapshot = Some(self.snapshot(machine, marks));
        }
        self.trace.steps.push(step);
        if machine.executed() < self.gap.start {
            self.trace.omitted.1 = self.trace.steps.len();
        }
    }

    fn code_line(&mut self, machine: &Machine, routine: &Routine, at: Option<usize>) -> usize {
        let (program, code) = (machine.image.program, &mut self.trace.code);
        let lines = self.code_lines.entry(routine.number).or_insert_with(|| {
            let mut lines = vec![code.len()];
            let mut next = code.len() + usize::from(routine.function.is_some());
            for instruction in &program.routines[routine.number].code {
                if instruction.op != Op::Label {
                    lines.push(next);
                }
                next += usize::from(program.is_listed(instruction.op));
            }
            code.extend(program.lines_of(routine.number));
            lines.push(code.len().saturating_sub(1));
            lines
        });
        lines[at.map_or(0, |at| at + 1)]
    }

    fn snapshot(&mut self, machine: &Machine, marks: &Marks) -> Snapshot {
        let (program, frames) = (machine.image.program, &machine.frames);
        let mut calls = Vec::new();
        for depth in snapshot::shown_depths(frames.len()) {
            // The frame above a call says where that call has got to.
            let (routine, base, at) = match frames.get(depth + 1) {
                Some(above) => (above.caller, above.caller_base, above.call),
                None => (machine.routine, machine.base, machine.at),
            };
            // When `main` runs, the top level is over.
            if depth + 1 == frames.len() || routine.function.is_some() || at < routine.steps.len() {
                calls.push((routine, self.call_text(machine, routine, depth), depth, base, at));
            }
        }
        let (statics, locals) = self
            .variables
            .get_or_insert_with(|| (Layout::of_static_data(program), program.locals()));
        for &(routine, ..) in &calls {
            self.plans.entry(routine.number).or_insert_with(|| Plan {
                layout: Layout::of_routine(program, routine.number, &locals[routine.number]),
                homes: routine.homes.iter().copied().collect(),
                live_temporaries: temporaries::live(program, routine),
            });
        }
        let mut stack = Vec::new();
        for (routine, title, depth, base, at) in calls {
            stack.push(Activation {
                routine,
                plan: &self.plans[&routine.number],
                title,
                depth,
                base,
                at,
            });
        }
        Viewer { machine, knowledge: &mut self.knowledge }.snapshot(statics, &stack, marks)
    }
}

impl<'a> Machine<'a> {
    /// Whether the trace wants the step at hand.
    fn is_watched(&self) -> bool {
        self.tracer.as_ref().is_some_and(|tracer| {
            let Wanted { last_step, most_steps, .. } = tracer.wanted;
            let is_too_early =
                last_step.is_some_and(|last| self.executed().saturating_add(most_steps) <= last);
            !tracer.gap.contains(&self.executed()) && !is_too_early
        })
    }

    /// Lets `note` write into the trace.
    pub(super) fn with_tracer(&mut self, note: impl FnOnce(&Self, &mut Tracer)) {
        if let Some(mut tracer) = self.tracer.take() {
            // A picture shows what has no value, even where the program goes on with 0.
            let is_lenient = std::mem::replace(&mut self.memory.is_lenient, false);
            note(self, &mut tracer);
            self.memory.is_lenient = is_lenient;
            self.tracer = Some(tracer);
        }
    }

    pub(super) fn position(&self) -> Position<'a> {
        Position {
            routine: self.routine,
            at: Some(self.at),
            depth: self.frames.len().saturating_sub(1),
        }
    }

    /// A step that starts now, and has no number.
    pub(super) fn new_step(&self, event: Event) -> TraceStep {
        let printed = self.library.output_length;
        TraceStep { event, output: printed..printed, ..TraceStep::default() }
    }

    /// Executes any instruction but `return`, and notes it if the trace wants it.
    pub(crate) fn traced_step(&mut self, step: &Step) -> Result<(), Stop> {
        if self.is_watched() {
            return self.watched_step(step);
        }
        if self
            .tracer
            .as_ref()
            .is_some_and(|tracer| !tracer.wants_the_end && self.executed() >= tracer.gap.start)
        {
            self.tracer_is_done();
            return Err(Stop::Steps);
        }
        self.step(step)
    }

    /// Nothing from here on is noted.
    fn tracer_is_done(&mut self) {
        if let Some(tracer) = &mut self.tracer {
            tracer.gap.end = u64::MAX;
        }
    }

    /// A routine has got its frame, and the arguments from `first` on.
    #[cold]
    pub(crate) fn trace_new_frame(&mut self, first: usize) {
        for &(_, home) in &self.routine.homes[self.routine.parameters.len()..] {
            if let Home::Plain(_, slot) = home {
                *self.slot_mut(slot) = NEVER_ASSIGNED;
            }
        }
        let (Some(tracer), depth) = (&mut self.tracer, self.frames.len() - 1) else { return };
        if let Some(&ended) = tracer.argument_starts.get(depth) {
            tracer.arguments.truncate(ended);
            tracer.argument_starts.truncate(depth);
        }
        tracer.argument_starts.push(tracer.arguments.len());
        tracer.arguments.extend(&self.arguments[first..]);
        self.with_tracer(|machine, tracer| tracer.start_activation(machine, depth));
    }

    /// A function starts that no `call` of the program names: `main`, or one that `qsort` calls.
    pub(crate) fn trace_entry(&mut self) {
        if !self.is_watched() {
            return;
        }
        self.with_tracer(|machine, tracer| {
            let position = Position { at: None, ..machine.position() };
            let call = tracer.call_text(machine, machine.routine, position.depth);
            tracer.add(machine, position, machine.new_step(Event::Call(call)), &Marks::default());
        });
    }

    /// The routine at hand is about to end.
    #[cold]
    pub(crate) fn trace_return(&mut self, result: Option<Value>) {
        self.with_tracer(|machine, tracer| tracer.end_activation(machine, result));
        let instruction = self.routine.steps.get(self.at).map(|step| step.instruction);
        if !self.is_watched() || instruction.is_none() && self.routine.function.is_none() {
            return;
        }
        self.with_tracer(|machine, tracer| {
            let position = machine.position();
            let call = tracer.call_text(machine, machine.routine, position.depth);
            let result = result.map(|value| tracer.result_text(machine, value));

            let mut step = machine.new_step(Event::Return(call, result));
            step.number = instruction.map(|_| machine.executed());
            let names = vec![(instruction.map_or(Operand::NONE, |own| own.a), Role::Read)];
            tracer.add(machine, position, step, &Marks { names, ..Marks::default() });
        });
    }

    /// The caller has got a result, and is at the step after its `call`.
    #[cold]
    pub(crate) fn trace_result(&mut self) {
        let call = self.routine.steps[self.at - 1];
        if !self.is_watched() || call.result == Home::Nowhere {
            return;
        }
        self.with_tracer(|machine, tracer| {
            let (mut step, mut marks) = (machine.new_step(Event::None), Marks::default());
            tracer.viewer(machine).note_result(&call, &mut step, &mut marks);
            tracer.add(
                machine,
                Position { at: Some(machine.at - 1), ..machine.position() },
                step,
                &marks,
            );
        });
    }

    /// The error that `stop` is explained as. It also becomes the last step.
    pub(crate) fn explain_and_trace(&mut self, stop: Stop) -> Diagnostic {
        let is_wanted = self.tracer.as_ref().is_some_and(|tracer| tracer.gap.end != u64::MAX);
        if !is_wanted || self.frames.is_empty() {
            return self.explain(stop);
        }
        // At the limit, the instruction is not even started.
        let number = (!matches!(stop, Stop::Steps)).then(|| self.executed());
        let mut marks = Marks::default();
        self.with_tracer(|machine, tracer| marks = tracer.viewer(machine).blame(&stop));
        let error = self.explain(stop);
        self.with_tracer(|machine, tracer| {
            let step =
                TraceStep { number, ..machine.new_step(Event::Error(error.message.clone())) };
            tracer.add(machine, machine.position(), step, &marks);
        });
        error
    }
}
