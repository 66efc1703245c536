//! Allocation for a whole routine (Dragon book, section 8.8.4).
//!
//! The first pass acts as if there were a *symbolic register* for each variable. The second colours
//! those. A variable that gets no colour is *spilled*: it stays in memory, and each line that needs
//! it has a short-lived symbolic register of its own. Then both passes run again.

use super::colouring::{Colouring, colour, first_colours, spill_costs};
use super::interference::{Access, Interference, live_outs};
use super::{Allocation, Gives, Place, Step, Task};
use complab_optimiser::Budget;
use complab_source::Limit;
use complab_tac::ir::{Op, Operand};
use std::ops::Range;

/// One try to colour a routine.
pub struct Round {
    /// For each node: what it holds, and for a short-lived one the line that has it.
    pub nodes: Vec<(Operand, Option<usize>)>,
    /// Their graph.
    pub graph: Interference,
    /// What became of them.
    pub colouring: Colouring,
}

/// Allocates a routine, and adds each try to `working`.
pub fn allocate(
    task: &Task,
    mut working: Option<&mut Vec<Round>>,
    budget: &mut Budget,
) -> Result<Allocation, Limit> {
    let flow = task.flow;
    let (live_outs, costs) = (live_outs(flow, budget)?, spill_costs(flow));
    let mut is_in_memory = task.is_shared.to_vec();
    let mut spills = 0;
    loop {
        budget.spend(task.code.len(), 200)?;
        let symbolic = Symbolic::new(task, &is_in_memory);
        let graph = symbolic.graph(&live_outs, budget)?;
        let variable_of = |node: usize| match symbolic.nodes[node] {
            (name, None) => flow.number(name),
            _ => None,
        };
        let nodes = 0..symbolic.nodes.len();

        // A call keeps no register.
        let mut spilled = Vec::from_iter(nodes.clone().filter(|&node| graph.crosses_call[node]));
        let mut colouring = None;
        if spilled.is_empty() {
            let cost_of = |node| variable_of(node).map_or(u64::MAX, |variable| costs[variable]);
            let palettes = vec![first_colours(task.registers); nodes.len()];
            let found = colour(&graph, &Vec::from_iter(nodes.clone().map(cost_of)), &palettes);
            for node in nodes.filter(|&node| found.colours[node].is_none()) {
                // A short-lived register cannot be spilled, so a neighbour makes room for it.
                let candidates = [&[node], &graph.neighbours[node][..]].concat();
                let victim = if variable_of(node).is_some() {
                    Some(node)
                } else {
                    candidates.into_iter().min_by_key(|&it| cost_of(it))
                };
                spilled.extend(victim);
            }
            colouring = Some(found);
        }

        let mut allocation = None;
        if let (Some(colouring), true) = (&colouring, spilled.is_empty()) {
            allocation =
                Some(Allocation { steps: symbolic.with_colours(&graph, colouring), spills });
        }
        for variable in spilled.into_iter().filter_map(variable_of) {
            spills += usize::from(!std::mem::replace(&mut is_in_memory[variable], true));
        }
        if let (Some(working), Some(colouring)) = (&mut working, colouring) {
            // Each event becomes a row of a table.
            budget.spend(colouring.events.len(), 2000)?;
            working.push(Round { nodes: symbolic.nodes, graph, colouring });
        }
        if let Some(allocation) = allocation {
            return Ok(allocation);
        }
    }
}

/// The steps of a routine, with symbolic registers.
struct Symbolic<'a> {
    task: &'a Task<'a>,
    /// As in [`Round`].
    nodes: Vec<(Operand, Option<usize>)>,
    /// For each variable that has a register for the whole routine.
    node_of: Vec<Option<usize>>,
    /// Those of them that must be back in memory at the exit.
    results: Vec<usize>,
    code: Allocation,
    /// The steps of each block.
    blocks: Vec<Range<usize>>,
}

impl<'a> Symbolic<'a> {
    fn new(task: &'a Task<'a>, is_in_memory: &[bool]) -> Symbolic<'a> {
        let flow = task.flow;
        let (mut nodes, mut node_of) = (Vec::new(), vec![None; flow.variables.len()]);
        for variable in (0..flow.variables.len()).filter(|&variable| !is_in_memory[variable]) {
            node_of[variable] = Some(nodes.len());
            nodes.push((flow.variables[variable], None));
        }
        let assigned = flow.effects.iter().filter_map(|effect| effect.writes);
        let mut results = Vec::from_iter(
            assigned.filter(|&it| flow.live_at_exit[it]).filter_map(|it| node_of[it]),
        );
        results.sort_unstable();
        results.dedup();

        let (code, blocks) = (Allocation::default(), Vec::new());
        let mut symbolic = Symbolic { task, nodes, node_of, results, code, blocks };
        for lines in &flow.graph.blocks {
            let first = symbolic.code.steps.len();
            for at in lines.clone() {
                if task.code[at].op == Op::Return {
                    symbolic.store_results(at);
                }
                symbolic.line(at);
            }
            let last = lines.end - 1;
            if lines.end == task.code.len() && !matches!(task.code[last].op, Op::Return | Op::Goto)
            {
                symbolic.store_results(last);
            }
            symbolic.blocks.push(first..symbolic.code.steps.len());
        }
        symbolic
    }

    fn store_results(&mut self, at: usize) {
        for &node in &self.results {
            let name = self.nodes[node].0;
            self.code.transfer(at, name, Place::Register(node), Place::Home(name));
        }
    }

    fn place_of(&self, operand: Operand) -> Place {
        let node = self.task.flow.number(operand).and_then(|variable| self.node_of[variable]);
        node.map_or(Place::of(operand), Place::Register)
    }

    fn short_lived(&mut self, value: Operand, at: usize) -> Place {
        self.nodes.push((value, Some(at)));
        Place::Register(self.nodes.len() - 1)
    }

    fn line(&mut self, at: usize) {
        let (line, demand) = (self.task.code[at], self.task.demands[at]);
        let home = line.defined().map_or(Place::Nowhere, |x| self.place_of(x));
        let is_load = line.op == Op::Copy && matches!(home, Place::Register(_));
        let mut operands = demand.operands.map(|(operand, takes)| {
            let place = self.place_of(operand);
            if matches!(place, Place::Register(_)) || takes.allows(operand) || is_load {
                return place;
            }
            let register = self.short_lived(operand, at);
            self.code.transfer(at, operand, place, register);
            register
        });

        let would_spoil_operand =
            demand.gives == Gives::InPlace && home == operands[1] && home != operands[0];
        let result = match (demand.gives, home) {
            (Gives::Nothing, _) => Place::Nowhere,
            (_, Place::Register(_)) if !would_spoil_operand => home,
            _ if line.op == Op::Copy => home,
            _ => self.short_lived(line.defined().unwrap_or(Operand::NONE), at),
        };
        if demand.gives == Gives::InPlace {
            self.code.transfer(at, demand.operands[0].0, operands[0], result);
            operands[0] = result;
        }
        self.code.compute(at, operands, result);
        if home != Place::Nowhere {
            self.code.transfer(at, line.result, result, home);
        }
    }

    fn graph(&self, live_outs: &[Vec<usize>], budget: &mut Budget) -> Result<Interference, Limit> {
        let node = |place| if let Place::Register(node) = place { Some(node) } else { None };
        let access = |step: &Step| match *step {
            Step::Transfer { from, to, .. } => Access {
                reads: [node(from), None, None],
                writes: node(to),
                is_copy: true,
                is_call: false,
            },
            Step::Compute { at, operands: [a, b], result } => Access {
                reads: [node(a), node(b), None],
                writes: node(result),
                is_copy: self.task.code[at].op == Op::Copy,
                is_call: self.task.code[at].op == Op::Call,
            },
        };
        let mut graph = Interference::new(self.nodes.len());
        for (block, steps) in self.blocks.iter().enumerate() {
            let live_out = live_outs[block].iter().filter_map(|&variable| self.node_of[variable]);
            graph.add_block(
                self.code.steps[steps.clone()].iter().map(access),
                live_out,
                block == 0,
                budget,
            )?;
        }
        Ok(graph)
    }

    /// The steps with real registers, after the loads of what is live at the entry.
    fn with_colours(&self, graph: &Interference, colouring: &Colouring) -> Vec<Step> {
        let real = |place| match place {
            Place::Register(node) => {
                colouring.colours[node].map_or(Place::Nowhere, Place::Register)
            }
            other => other,
        };
        let mut code = Allocation::default();
        for &node in &graph.live_at_entry {
            let name = self.nodes[node].0;
            code.transfer(0, name, Place::Home(name), real(Place::Register(node)));
        }
        for step in &self.code.steps {
            match *step {
                Step::Transfer { at, value, from, to } => {
                    code.transfer(at, value, real(from), real(to));
                }
                Step::Compute { at, operands, result } => {
                    code.compute(at, operands.map(real), real(result));
                }
            }
        }
        code.steps
    }
}
