//! A run, step by step: a table, and on a page also the source, code, memory and output.

mod calls;
mod memory;
mod panels;

pub use calls::{activations, stack};

use crate::json::Json;
use crate::present::Out;
use complab_irgen::internal::trace::{Event, Trace, TraceStep};
use complab_report::{Block, Panel, Row, Stepper, Table};
use complab_source::{Span, counted, excerpt};
use panels::Panels;
use std::sync::Arc;

/// Calls that are nested deeper are not indented further.
const DEEPEST_INDENT: usize = 12;

/// A trace, with what is needed to read it.
pub struct Steps {
    pub trace: Trace,
    /// The files of the program.
    pub files: Vec<Arc<crate::Source>>,
    /// For each step, its file and its place in that.
    pub places: Vec<Option<(usize, Span)>>,
    /// The name of the picture of the memory.
    pub picture: &'static str,
}

impl Steps {
    /// The file and the line of a step.
    fn line(&self, step: usize) -> Option<(usize, u32)> {
        let (file, span) = (*self.places.get(step)?)?;
        Some((file, self.files[file].position(span).line))
    }

    /// `7`, or in any file but the first `list.c:7`.
    fn line_name(&self, step: usize) -> String {
        match self.line(step) {
            Some((0, line)) => line.to_string(),
            Some((file, line)) => format!("{}:{line}", self.files[file].name()),
            None => String::new(),
        }
    }

    /// Whether a step is the last that its line of the source makes in a row.
    fn ends_line(&self, step: usize) -> bool {
        let (own, Some(next)) = (&self.trace.steps[step], self.trace.steps.get(step + 1)) else {
            return true;
        };
        // A loop on one line stops each time round.
        self.line(step) != self.line(step + 1)
            || own.depth != next.depth
            || next.code_line < own.code_line
    }

    /// The step before which the others were left out.
    fn gap(&self) -> Option<usize> {
        let (count, place) = self.trace.omitted;
        (count > 0).then_some(place)
    }
}

/// `output` is all that the program has printed. Formats that cannot step show the steps only if
/// they are wanted.
pub fn present<'a>(out: &mut Out<'a>, steps: &'a Steps, output: &'a [u8], is_wanted: bool) {
    let trace = &steps.trace;
    match out {
        Out::Json(json) => {
            json.objects("trace", 0..trace.steps.len(), |json, step| {
                step_json(json, steps, step, output);
            });
            json.set("trace_omitted", trace.omitted.0);
        }
        Out::Document(document) => {
            let has_pictures = trace.steps.first().is_some_and(|step| step.snapshot.is_some());
            let mut panels = Panels::default();
            let mut beside = Vec::new();
            if has_pictures {
                beside = vec![
                    Panel::beside("Source", panels.source(steps)),
                    Panel::beside("Code", panels.code(trace)),
                    Panel::beside("Memory", Block::Film(memory::film(steps))),
                    Panel::beside("Output", Block::Growing(panels::output(steps, output))),
                ];
            }
            let table =
                Table::new(&["#", "Line", "Instruction", "Effect"], rows(steps, output, &panels));
            let stepper =
                Stepper::new(table.right(&[0, 1]), Vec::new(), beside).striding_by("line");
            document.section("steps", "Steps").push(stepper.elsewhere(is_wanted));
            if steps.gap().is_some() {
                let omitted = counted(trace.omitted.0 as usize, "instruction");
                document.paragraph(format!(
                    "The steps leave out {omitted}. `--max-trace N` shows more."
                ));
            }
        }
    }
}

fn rows(steps: &Steps, output: &[u8], panels: &Panels) -> Vec<Row> {
    let trace = &steps.trace;
    let mut rows = Vec::new();
    for (place, step) in trace.steps.iter().enumerate() {
        // The first of several calls in progress need not be indented.
        let indent = "  ".repeat(step.depth.saturating_sub(outermost(trace)).min(DEEPEST_INDENT));
        let cells = [
            step.number.map_or(String::new(), |number| number.to_string()),
            steps.line_name(place),
            indent + trace.code[step.code_line].trim_start(),
            effect(step, output),
        ];
        let row = Row::from(cells).marking(panels.marks(steps, place)).stop(steps.ends_line(place));
        rows.push(if matches!(step.event, Event::Error(_)) { row.ending_in_prose() } else { row });
    }
    if let Some(gap) = steps.gap() {
        let words = format!("{} left out", counted(trace.omitted.0 as usize, "instruction"));
        rows.insert(gap, Row::from(["⋮".into(), String::new(), "…".into(), words]).stop(true));
    }
    rows
}

/// The depth at which the run starts: 0 for the top level, and 1 for `main`.
fn outermost(trace: &Trace) -> usize {
    trace.steps.first().map_or(0, |step| step.depth)
}

fn printed(step: &TraceStep, output: &[u8]) -> String {
    let bytes = output.get(step.output.clone()).unwrap_or_default();
    String::from_utf8_lossy(&bytes[..bytes.len().min(panels::MOST_PRINTED)]).into()
}

fn effect(step: &TraceStep, output: &[u8]) -> String {
    let mut parts = Vec::new();
    match &step.event {
        Event::None => {}
        Event::Branch(true) => parts.push("jumps".into()),
        Event::Branch(false) => parts.push("does not jump".into()),
        Event::Pass(value) => parts.push(format!("passes {value}")),
        Event::Call(call) => parts.push(format!("call {call}")),
        Event::LibraryCall(call) => parts.push(call.clone()),
        Event::Return(call, Some(result)) => parts.push(format!("{call} returns {result}")),
        Event::Return(call, None) => parts.push(format!("{call} returns")),
        Event::Error(message) => parts.push(format!("error: {message}")),
    }
    parts.extend(step.changes.iter().map(|(name, value)| format!("{name} = {value}")));
    if !step.output.is_empty() {
        parts.push(format!("prints \"{}\"", excerpt(&printed(step, output))));
    }
    parts.join("; ")
}

fn step_json(json: &mut Json, steps: &Steps, place: usize, output: &[u8]) {
    let step = &steps.trace.steps[place];
    json.set("step", step.number);
    json.set("line", steps.line(place).map(|(_, line)| line));
    json.set("function", &step.function);
    json.set("depth", step.depth);
    json.set("instruction", steps.trace.code[step.code_line].trim_start());
    json.set("effect", effect(step, output));
    json.objects("changes", &step.changes, |json, (name, value)| {
        json.set("name", name);
        json.set("value", value);
    });
    json.set("output", printed(step, output));
}
