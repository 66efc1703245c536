//! How a routine got its code, in the words of its program and its machine.

use super::instruction::Instruction;
use super::peephole::Change;
use super::spelling::Frame;
use super::{Options, Selected};
use crate::allocation::descriptors::{Choice, Reason, Snapshot};
use crate::allocation::interference::Interference;
use crate::allocation::labels::{Child, Forest};
use crate::allocation::spilling::Round;
use crate::allocation::{Step, colouring::Event};
use complab_source::{Span, joined};
use complab_tac::ir::{self, Op, Operand, Program};
use std::ops::Range;

/// What an allocator has noted.
pub(super) enum Notes {
    Descriptors(Vec<Snapshot>),
    Labels(Forest),
    Colouring(Vec<Round>),
}

/// The working for one routine.
pub struct Working {
    /// `None` for the top level.
    pub function: Option<String>,
    /// That of the allocator.
    pub allocation: Allocating,
    /// Each change by a peephole rule: the rule, and the code before and after.
    pub changes: Vec<(&'static str, [Vec<String>; 2])>,
}

/// The working of each method.
pub enum Allocating {
    /// The rows of figure 8.16.
    Descriptors(Vec<DescriptorRow>),
    /// Each tree.
    Labels(Vec<LabelledTree>),
    /// Each try.
    Colouring(Vec<ColouredGraph>),
}

/// The descriptors after one line.
pub struct DescriptorRow {
    /// The line. It is empty for the stores at the end of a block.
    pub line: String,
    /// Its source.
    pub span: Span,
    /// Its instructions.
    pub code: Vec<String>,
    /// For each register, the variables that it holds.
    pub registers: Vec<Vec<String>>,
    /// Those of them whose present value is not in memory.
    pub stale: Vec<String>,
    /// The variables that its instructions read from memory.
    pub loaded: Vec<String>,
    /// The variables that its instructions store.
    pub stored: Vec<String>,
    /// A sentence on each choice of a register.
    pub reasons: Vec<String>,
}

/// An expression tree and its code.
pub struct LabelledTree {
    /// The line at its top.
    pub line: String,
    /// Its nodes in preorder, each with its depth and its label.
    pub nodes: Vec<(String, usize, usize)>,
    /// Each instruction, with its node and whether it is a spill.
    pub code: Vec<(String, usize, bool)>,
}

/// An interference graph and its colouring.
pub struct ColouredGraph {
    /// For each node.
    pub names: Vec<String>,
    /// Its edges.
    pub edges: Vec<(usize, usize)>,
    /// The steps of the colouring.
    pub events: Vec<Event>,
}

impl ColouredGraph {
    /// With the edges of `graph`.
    pub fn new(names: Vec<String>, graph: &Interference, events: &[Event]) -> ColouredGraph {
        ColouredGraph { names, edges: graph.edges(), events: events.to_vec() }
    }
}

/// A line as a listing has it. Only here does `print` have a format.
pub(super) fn show(program: &Program, line: &ir::Instruction) -> String {
    if line.op != Op::Print || line.b == Operand::NONE {
        return program.show(line);
    }
    let fields = [line.b, line.a].into_iter().filter(|field| field.has_value());
    format!("printf {}", Vec::from_iter(fields.map(|field| program.show_operand(field))).join(", "))
}

pub(super) fn frame_in_words(program: &Program, frame: &Frame) -> String {
    let mut places = Vec::from_iter(frame.offsets.iter().map(|(&name, &offset)| (offset, name)));
    places.sort_unstable();
    let places =
        places.iter().map(|&(offset, name)| format!("{} at {offset}", program.show_operand(name)));
    Vec::from_iter(["the return address at 0".to_string()].into_iter().chain(places)).join(", ")
}

struct Words<'a, Spell> {
    program: &'a Program,
    selected: &'a Selected,
    options: Options,
    spell: &'a mut Spell,
}

impl Working {
    pub(super) fn new(
        program: &Program,
        selected: &Selected,
        changes: &[Change],
        options: Options,
        spell: &mut impl FnMut(&[Instruction]) -> Vec<String>,
    ) -> Option<Working> {
        let notes = selected.notes.as_ref().filter(|_| !selected.code.is_empty())?;
        let changes =
            changes.iter().map(|it| (it.rule, [spell(&it.before), spell(&it.after)])).collect();
        let mut words = Words { program, selected, options, spell };
        let allocation = match notes {
            Notes::Descriptors(rows) => {
                Allocating::Descriptors(rows.iter().map(|row| words.row(row)).collect())
            }
            Notes::Labels(forest) => {
                let has_operands = |(root, _): &&(usize, _)| {
                    forest.children[*root].iter().any(|it| it.operand.has_value())
                };
                let roots = forest.roots.iter().filter(has_operands);
                Allocating::Labels(
                    roots.map(|(root, steps)| words.tree(forest, *root, steps.clone())).collect(),
                )
            }
            Notes::Colouring(rounds) => {
                Allocating::Colouring(rounds.iter().map(|round| words.graph(round)).collect())
            }
        };
        let function =
            program.routines[selected.routine].function.map(|id| program.symbols.name(id).into());
        Some(Working { function, allocation, changes })
    }
}

impl<Spell: FnMut(&[Instruction]) -> Vec<String>> Words<'_, Spell> {
    fn line(&self, at: usize) -> &ir::Instruction {
        &self.program.routines[self.selected.routine].code[at]
    }

    fn names(&self, operands: &[Operand]) -> Vec<String> {
        operands.iter().map(|&operand| self.program.show_operand(operand)).collect()
    }

    fn code(&mut self, steps: Range<usize>) -> Vec<String> {
        let Selected { code, starts, .. } = self.selected;
        (self.spell)(&code[starts[steps.start]..starts[steps.end]])
    }

    fn row(&mut self, snapshot: &Snapshot) -> DescriptorRow {
        let line = snapshot.at.map(|at| *self.line(at));
        DescriptorRow {
            line: line.map_or(String::new(), |line| show(self.program, &line)),
            span: line.map_or(Span::default(), |line| self.program.symbols.shown_span(line.span())),
            code: self.code(snapshot.steps.clone()),
            registers: snapshot.registers.iter().map(|held| self.names(held)).collect(),
            stale: self.names(&snapshot.stale),
            loaded: self.names(&snapshot.loaded),
            stored: self.names(&snapshot.stored),
            reasons: snapshot.choices.iter().map(|choice| self.reason(choice)).collect(),
        }
    }

    fn reason(&self, Choice { value, register, held, reason }: &Choice) -> String {
        let value =
            if value.has_value() { self.program.show_operand(*value) } else { "the test".into() };
        let verb = if held.len() == 1 { "is" } else { "are" };
        let held = joined(self.names(held), "and");
        let why = match reason {
            Reason::Empty => "it is empty".into(),
            Reason::Elsewhere => format!("{held} {verb} in memory too"),
            Reason::Dead => format!("{held} {verb} not used later"),
            Reason::Spilled => format!("none is free, so {held} {verb} spilled"),
        };
        format!("{} for {value}: {why}.", self.options.machine.register(*register))
    }

    fn tree(&mut self, forest: &Forest, root: usize, steps: Range<usize>) -> LabelledTree {
        let top = Child { operand: Operand::NONE, node: Some(root), label: forest.labels[root] };
        let (mut nodes, mut pending) = (Vec::new(), vec![(top, 0)]);
        let mut place_of = rustc_hash::FxHashMap::default();
        while let Some((Child { operand, node, label }, depth)) = pending.pop() {
            let Some(at) = node else {
                nodes.push((self.program.show_operand(operand), depth, label));
                continue;
            };
            place_of.insert(at, nodes.len());
            nodes.push((self.program.op_name(self.line(at)), depth, label));
            let children =
                forest.children[at].into_iter().filter(|child| child.operand.has_value());
            pending.extend(children.rev().map(|child| (child, depth + 1)));
        }

        let mut code = Vec::new();
        for step in steps {
            let (Step::Transfer { at, .. } | Step::Compute { at, .. }) =
                self.selected.allocation.steps[step];
            let is_spill = forest.spills.binary_search(&step).is_ok();
            code.extend(
                self.code(step..step + 1).into_iter().map(|text| (text, place_of[&at], is_spill)),
            );
        }
        LabelledTree { line: show(self.program, self.line(root)), nodes, code }
    }

    /// A register for one line alone has the number of that line.
    fn graph(&self, round: &Round) -> ColouredGraph {
        let name = |&(value, line): &(Operand, Option<usize>)| {
            let name =
                if value.has_value() { self.program.show_operand(value) } else { "test".into() };
            line.map_or(name.clone(), |at| format!("{name}@{}", at + 1))
        };
        ColouredGraph::new(
            round.nodes.iter().map(name).collect(),
            &round.graph,
            &round.colouring.events,
        )
    }
}
