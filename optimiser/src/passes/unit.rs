//! The stretch of code that the passes work on: a whole routine, or a window of a very long one.
//!
//! Data-flow sets grow with the square of the code. A routine longer than [`LONGEST`] is therefore
//! optimised a window at a time, assuming nothing of what lies outside, which keeps the time
//! linear.

use super::kinds::{self, Kinds};
use super::working::{Room, Working};
use super::{FlowSets, FreeNames};
use crate::analyses::DataFlow;
use crate::flow::Sets;
use complab_source::{Code, Diagnostic};
use complab_tac::ir::{Instruction, Op, Operand, Program, View};
use complab_tac::symbols::{Storage, SymbolId};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;

pub(super) const LONGEST: usize = 2000;

/// What is found out once, about all the routines.
pub(super) struct WholeProgram {
    pub free_names: FreeNames,
    pub free_kinds: FxHashMap<Operand, Kinds>,
    /// For each symbol, whether a pointer may point to it.
    pub addressed: Vec<bool>,
    /// Whether it is an exercise that cannot run, since it never assigns one of its given names.
    pub is_fragment: bool,
    /// The first place where a pass has taken something for granted.
    pub assumption: OnceCell<Diagnostic>,
    pub room: Room,
}

impl WholeProgram {
    pub fn new(program: &Program, free_names: FreeNames) -> WholeProgram {
        let mut is_assigned = program.addressed();
        let addressed = is_assigned.clone();
        for name in program.instructions().filter_map(Instruction::defined) {
            if let Some(id) = name.as_symbol() {
                is_assigned[id.index()] = true;
            }
        }
        let is_given = |id: SymbolId| {
            let symbol = &program.symbols[id];
            symbol.storage == Storage::Free && symbol.ty.is_scalar() && !is_assigned[id.index()]
        };
        WholeProgram {
            free_names,
            free_kinds: kinds::of_free_names(program, free_names),
            addressed,
            is_fragment: free_names == FreeNames::Given && program.symbols.ids().any(is_given),
            assumption: OnceCell::new(),
            room: Room::default(),
        }
    }
}

pub(super) struct Unit<'a> {
    pub program: &'a mut Program,
    pub function: Option<SymbolId>,
    pub code: Vec<Instruction>,
    /// For a window: the temporaries that cannot be followed inside it. Every variable counts as
    /// one of those too.
    pub shared: Option<&'a FxHashSet<Operand>>,
    /// The labels that jumps outside the window name.
    pub pinned: FxHashSet<Operand>,
    pub whole: &'a WholeProgram,
    /// `None` if nobody asks for the working.
    working: Option<Working>,
}

/// Lets `improve` rewrite a routine, in windows of at most `longest` instructions.
pub(super) fn rewrite(
    program: &mut Program,
    routine: usize,
    whole: &WholeProgram,
    longest: usize,
    with_notes: bool,
    mut improve: impl FnMut(&mut Unit),
) {
    let (function, code) =
        (program.routines[routine].function, std::mem::take(&mut program.routines[routine].code));
    // A temporary that holds a string is only ever an argument.
    let operands = code.iter().flat_map(|instruction| [instruction.result, instruction.a]);
    let numbers = operands.filter_map(|operand| match operand.view() {
        View::Temporary(number) => Some(number),
        View::Symbol(id) if program.is_temporary(operand) => program
            .symbols
            .name(id)
            .strip_prefix('t')?
            .parse()
            .ok()
            .filter(|&number| number < 1 << 28),
        _ => None,
    });
    program.temporaries.last = numbers.max().unwrap_or(0);
    let crossing = (code.len() > longest).then(|| crossing(program, &code, longest));
    let mut improved = Vec::new();
    for window in code.chunks(longest) {
        let labels = window
            .iter()
            .filter(|instruction| instruction.op == Op::Label)
            .map(|label| label.result);
        let pinned = labels
            .filter(|label| crossing.as_ref().is_some_and(|crossing| crossing.contains(label)))
            .collect();
        let mut unit = Unit {
            program,
            function,
            code: window.to_vec(),
            shared: crossing.as_ref(),
            pinned,
            whole,
            working: with_notes.then(Working::default),
        };
        improve(&mut unit);
        improved.append(&mut unit.code);
    }
    program.routines[routine].code = improved;
}

/// The labels that two windows name, and the temporaries that are not made and used up within one
/// block of one window.
fn crossing(program: &Program, code: &[Instruction], longest: usize) -> FxHashSet<Operand> {
    let mut home: FxHashMap<Operand, usize> = FxHashMap::default();
    let mut crossing = FxHashSet::default();
    let mut block = 0;
    for (at, instruction) in code.iter().enumerate() {
        block += usize::from(at % longest == 0 || instruction.op == Op::Label);
        for operand in [instruction.a, instruction.b, instruction.result] {
            let is_label = matches!(operand.view(), View::Label(_));
            if is_label || program.is_temporary(operand) {
                let here = if is_label { at / longest } else { block };
                let is_made = is_label
                    || instruction.defined() == Some(operand)
                        && instruction.a != operand
                        && instruction.b != operand;
                let first = *home.entry(operand).or_insert(if is_made { here } else { usize::MAX });
                if first != here {
                    crossing.insert(operand);
                }
            }
        }
    }
    crossing
}

impl Unit<'_> {
    pub fn new_temporary(&mut self) -> Operand {
        Operand::temporary(self.program.temporaries.fresh())
    }

    /// Notes what happens to the instruction at `at`, and why. `wording` is given the program, to
    /// show operands.
    pub fn note(&mut self, at: usize, wording: impl FnOnce(&Program) -> String) {
        let Some(working) = &mut self.working else { return };
        let (line, wording) = (self.program.show(&self.code[at]), wording(self.program));
        working.changes.push(format!("({}) `{line}` {wording}", at + 1));
        working.reasons.insert(at, wording.trim_start_matches("is ").into());
    }

    /// Notes that the instruction at `at` is to become `new`.
    pub fn note_change(
        &mut self,
        at: usize,
        new: &Instruction,
        reason: impl FnOnce(&Program) -> String,
    ) {
        let Some(working) = &mut self.working else { return };
        let [old, new] = [&self.code[at], new].map(|line| self.program.show(line));
        let reason = reason(self.program);
        working.changes.push(format!("({}) `{old}` becomes `{new}`: {reason}", at + 1));
        working.reasons.insert(at, reason);
    }

    /// Notes that the change at `at` is right only if the induction variable does not overflow.
    pub fn assume_no_overflow(&self, at: usize, variable: Operand) {
        self.whole.assumption.get_or_init(|| {
            let name = self.program.show_operand(variable);
            let message =
                format!("as in the book, `{name}` and its multiples are taken not to overflow");
            let help = "only the passes `strength` and `induction` take this for granted";
            Diagnostic::new(Code::Assumption, self.code[at].span(), message).help(help)
        });
    }

    /// Notes how many instructions take the place of the one at `at`.
    pub fn note_successors(&mut self, at: usize, count: usize) {
        if let Some(working) = &mut self.working {
            working.successors.insert(at, count);
        }
    }

    /// Replaces the instruction at `at`, and notes why.
    pub fn replace(
        &mut self,
        at: usize,
        new: Instruction,
        reason: impl FnOnce(&Program) -> String,
    ) {
        self.note_change(at, &new, reason);
        self.code[at] = new;
    }

    pub fn remove(&mut self, removed: &[bool]) {
        let mut kept = Vec::with_capacity(self.code.len());
        for at in 0..self.code.len() {
            if removed.get(at) == Some(&true) {
                self.note_successors(at, 0);
            } else {
                kept.push(self.code[at]);
            }
        }
        self.code = kept;
    }

    /// Keeps the sets that a pass goes by. `member` names a member, or hides it.
    pub fn show_sets(
        &mut self,
        title: &'static str,
        sets: &Sets,
        member: impl Fn(&Program, usize) -> Option<String>,
    ) {
        if let Some(working) = &mut self.working
            && self.whole.room.has_members()
        {
            let block = |block: usize| {
                [&sets.generated, &sets.killed, &sets.ins, &sets.outs].map(|all| {
                    all[block].ones().filter_map(|bit| member(self.program, bit)).collect()
                })
            };
            let blocks: Vec<[Vec<String>; 4]> = (0..sets.ins.len()).map(block).collect();
            self.whole.room.take_members(blocks.iter().flatten().map(Vec::len).sum());
            working.sets = Some(FlowSets { title, blocks });
        }
    }

    pub fn show_liveness(&mut self, flow: &DataFlow, sets: &Sets) {
        self.show_sets("Live variables", sets, |program, variable| {
            Some(program.show_operand(flow.variables[variable]))
        });
    }

    pub fn stop_noting(&mut self) {
        self.working = None;
    }

    pub fn take_working(&mut self) -> Working {
        self.working.as_mut().map(std::mem::take).unwrap_or_default()
    }
}
