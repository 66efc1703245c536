//! What one run of a pass has changed, and why.

use super::FlowSets;
use complab_source::{Code, Diagnostic};
use complab_tac::ir::Instruction;
use rustc_hash::FxHashMap;
use std::cell::Cell;

/// The reports of one program hold about so many members of sets, and so many lines.
const MOST_MEMBERS: usize = 1_000_000;
const MOST_LINES: usize = 2_000_000;

/// What the reports have taken so far. Each one repeats its routine, and its sets grow with the
/// square of that. So those of a long program would fill the memory, and nobody could read them.
#[derive(Default)]
pub(super) struct Room {
    members: Cell<usize>,
    lines: Cell<usize>,
    has_refused_sets: Cell<bool>,
    has_refused_lines: Cell<bool>,
}

impl Room {
    pub fn has_members(&self) -> bool {
        self.has_refused_sets.set(self.members.get() >= MOST_MEMBERS);
        !self.has_refused_sets.get()
    }

    pub fn has_lines(&self) -> bool {
        self.has_refused_lines.set(self.lines.get() >= MOST_LINES);
        !self.has_refused_lines.get()
    }

    pub fn take_members(&self, count: usize) {
        self.members.set(self.members.get() + count);
    }

    pub fn take_lines(&self, count: usize) {
        self.lines.set(self.lines.get() + count);
    }

    /// Says what was left out, if anything was.
    pub fn note(&self) -> Option<Diagnostic> {
        let message = if self.has_refused_lines.get() {
            "the later passes are not shown, because the earlier ones have two million lines"
        } else if self.has_refused_sets.get() {
            "the later passes are shown without their sets, because the earlier sets have a \
             million members"
        } else {
            return None;
        };
        let help =
            "all the code is optimised; to see all the steps of a function, compile it alone";
        Some(Diagnostic::new(Code::LeftOut, None, message).help(help))
    }
}

/// A line before a pass, beside the line that it became. Lines count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PassRow {
    /// `None` for a line that the pass has added.
    pub before: Option<usize>,
    /// `None` for a line that it has taken away.
    pub after: Option<usize>,
    /// Why the line has changed, if the pass has said so.
    pub reason: String,
}

#[derive(Default)]
pub(super) struct Working {
    /// A sentence on each change.
    pub changes: Vec<String>,
    pub sets: Option<FlowSets>,
    /// For each line that has changed.
    pub reasons: FxHashMap<usize, String>,
    /// How many lines take the place of a line, where that is not one.
    pub successors: FxHashMap<usize, usize>,
}

impl Working {
    /// Sets the code before the pass beside the code after it.
    pub fn rows(&mut self, before: &[Instruction], after: &[Instruction]) -> Vec<PassRow> {
        let added = |line| PassRow { before: None, after: Some(line), reason: String::new() };
        let (mut rows, mut next) = (Vec::new(), 0);
        for (at, old) in before.iter().enumerate() {
            let count = self.successors.get(&at).copied().unwrap_or(1);
            let reason = self.reasons.remove(&at);
            if count == 1 && reason.is_none() {
                // This line has stayed, so what stands before it now is new.
                while after.get(next).is_some_and(|new| !is_same_line(old, new)) {
                    rows.push(added(next));
                    next += 1;
                }
            }
            let mut lines = next..after.len().min(next + count);
            next = lines.end;
            let reason = reason.unwrap_or_default();
            rows.push(PassRow { before: Some(at), after: lines.next(), reason });
            rows.extend(lines.map(added));
        }
        rows.extend((next..after.len()).map(added));
        rows
    }
}

/// A jump stays the same line when it is led to a loop's new preheader.
fn is_same_line(old: &Instruction, new: &Instruction) -> bool {
    new == old || old.op.is_jump() && (new.op, new.a, new.b) == (old.op, old.a, old.b)
}
