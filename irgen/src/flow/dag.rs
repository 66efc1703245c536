//! The DAG of a basic block (Dragon book, section 8.5).

use crate::ir::{Instruction, Op, Operand, Program};
use rustc_hash::FxHashMap;

/// A node of a block's DAG.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DagNode {
    /// An operator; or for a leaf, a constant or a name's value on entry, such as `b₀`.
    pub label: String,
    /// The operands, as places in the block's list of nodes.
    pub children: Vec<usize>,
    /// The names that hold this value at the end of the block.
    pub names: Vec<String>,
}

struct Builder<'a> {
    program: &'a Program,
    nodes: Vec<DagNode>,
    /// Each name's node, and the time of the instruction that made it so. A leaf is not `assigned`.
    current: FxHashMap<Operand, (usize, usize, bool)>,
    /// Each computed node, and the time at which it was made.
    known: FxHashMap<(Op, Vec<usize>), (usize, usize)>,
    time: usize,
    /// When a call last could change variables and arrays, and when each array, or any, was last
    /// stored into.
    last_call: usize,
    last_store: FxHashMap<Operand, usize>,
    last_any_store: usize,
    last_shared_store: usize,
    addressed: Vec<Operand>,
}

pub(super) fn build(program: &Program, code: &[Instruction]) -> Vec<DagNode> {
    let (nodes, current, known, last_store, addressed) = Default::default();
    let mut builder = Builder {
        program,
        nodes,
        current,
        known,
        time: 0,
        last_call: 0,
        last_store,
        last_any_store: 0,
        last_shared_store: 0,
        addressed,
    };
    for instruction in code.iter().filter(|instruction| instruction.op != Op::Label) {
        builder.add(instruction);
    }
    let mut held: Vec<_> = builder
        .current
        .iter()
        .filter(|&(&name, &(_, time, assigned))| assigned && !builder.is_stale(name, time))
        .collect();
    held.sort_by_key(|(_, (_, time, _))| *time);
    let held: Vec<(Operand, usize)> =
        held.into_iter().map(|(&name, &(node, ..))| (name, node)).collect();
    for (name, node) in held {
        builder.nodes[node].names.push(program.show_operand(name));
    }
    builder.nodes
}

impl Builder<'_> {
    fn is_stale(&self, name: Operand, time: usize) -> bool {
        time < self.last_call && self.program.is_global_scalar(name)
    }

    fn node(&mut self, label: String, children: Vec<usize>) -> usize {
        self.nodes.push(DagNode { label, children, names: Vec::new() });
        self.nodes.len() - 1
    }

    fn value_of(&mut self, operand: Operand) -> usize {
        let known = self.current.get(&operand).copied();
        if let Some((node, ..)) = known.filter(|&(_, time, _)| !self.is_stale(operand, time)) {
            return node;
        }
        let symbols = &self.program.symbols;
        let is_fixed = !operand.is_name()
            || operand
                .as_symbol()
                .is_some_and(|id| symbols.is_function(id) || !symbols.dimensions(id).is_empty());
        // A prime marks a value that a call may have changed.
        let suffix = if is_fixed {
            ""
        } else if known.is_some() || self.is_stale(operand, 0) {
            "′"
        } else {
            "₀"
        };
        let node = self.node(self.program.show_operand(operand) + suffix, Vec::new());
        self.current.insert(operand, (node, self.time, false));
        node
    }

    fn add(&mut self, &Instruction { op, result, a, b, .. }: &Instruction) {
        self.time += 1;
        let operands = match op {
            Op::Store => [result, a, b],
            Op::Call => [a, Operand::NONE, Operand::NONE],
            _ => [a, b, Operand::NONE],
        };
        let children: Vec<usize> = operands
            .into_iter()
            .filter(|&operand| operand != Operand::NONE)
            .map(|operand| self.value_of(operand))
            .collect();
        let label = if op.is_jump() {
            format!("{} {}", self.program.op_name(op), self.program.show_operand(result))
        } else {
            self.program.op_name(op)
        };
        let node = match op {
            Op::Copy => children[0],
            Op::Unary(_) | Op::Convert(_) | Op::Binary(_) | Op::Load => {
                let own_store = if self.program.may_share(a) {
                    self.last_any_store
                } else {
                    self.last_store.get(&a).copied().unwrap_or(0)
                };
                let killed_at = if op == Op::Load {
                    own_store.max(self.last_shared_store).max(self.last_call)
                } else {
                    0
                };
                let key = (op, children.clone());
                let alive = self
                    .known
                    .get(&key)
                    .filter(|&&(_, time)| time > killed_at)
                    .map(|&(node, _)| node);
                alive.unwrap_or_else(|| {
                    let node = self.node(label, children);
                    self.known.insert(key, (node, self.time));
                    node
                })
            }
            _ => self.node(label, children),
        };
        match op {
            Op::Store if self.program.may_share(result) => {
                (self.last_any_store, self.last_shared_store) = (self.time, self.time);
            }
            Op::Store => {
                self.last_any_store = *self.last_store.entry(result).insert_entry(self.time).get();
            }
            Op::Address if b == Operand::NONE => self.addressed.push(a),
            Op::Call if self.program.call_may_store(a) => {
                self.last_call = self.time;
                for name in std::mem::take(&mut self.addressed) {
                    let node = self.node(self.program.show_operand(name) + "′", Vec::new());
                    self.current.insert(name, (node, self.time, false));
                }
            }
            _ => {}
        }
        if op != Op::Store && result.is_name() {
            self.current.insert(result, (node, self.time, true));
        }
    }
}
