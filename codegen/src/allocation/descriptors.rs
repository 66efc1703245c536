//! The simple code generator (Dragon book, section 8.6). It takes one block at a time, and keeps
//! two tables:
//!
//! - The *register descriptor* of a register has the variables whose present value it holds.
//! - The *address descriptor* of a variable has the places where its present value is.
//!
//! For `x = y + z`, `getReg` chooses the registers. Then y and z are loaded if they are not there
//! yet, and the sum is computed. A live variable is stored only at the end of its block, or when
//! its register is needed.

use super::{Allocation, Gives, Place, Step, Task};
use complab_optimiser::Budget;
use complab_optimiser::analyses::{Fate, NextUse, next_uses};
use complab_source::Limit;
use complab_tac::ir::{Op, Operand};
use std::cmp::Reverse;
use std::ops::Range;

/// Why `getReg` has chosen a register.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// It holds nothing.
    Empty,
    /// All that it holds is somewhere else too.
    Elsewhere,
    /// What it holds is not used later.
    Dead,
    /// It needs the fewest stores.
    Spilled,
}

/// A choice of `getReg`.
pub struct Choice {
    /// What the register is for.
    pub value: Operand,
    /// The register.
    pub register: usize,
    /// What it held.
    pub held: Vec<Operand>,
    /// Why.
    pub reason: Reason,
}

/// A row of figure 8.16.
pub struct Snapshot {
    /// The line, or `None` for the stores at the end of a block.
    pub at: Option<usize>,
    /// The steps that it has added.
    pub steps: Range<usize>,
    /// What each register holds afterwards.
    pub registers: Vec<Vec<Operand>>,
    /// Those of them whose homes are then out of date.
    pub stale: Vec<Operand>,
    /// The variables whose homes its steps have read.
    pub loaded: Vec<Operand>,
    /// The variables whose homes its steps have written.
    pub stored: Vec<Operand>,
    /// The choices for it.
    pub choices: Vec<Choice>,
}

/// Allocates a routine, and adds a row to `working` for each line.
pub fn allocate(
    task: &Task,
    mut working: Option<&mut Vec<Snapshot>>,
    budget: &mut Budget,
) -> Result<Allocation, Limit> {
    let attached = next_uses(task.flow, budget)?;
    let mut generator = Generator {
        task,
        allocation: Allocation::default(),
        registers: vec![Vec::new(); task.registers],
        is_stale: vec![false; task.flow.variables.len()],
        assigned: Vec::new(),
        fates: vec![Fate::Dead; task.flow.variables.len()],
        choices: Vec::new(),
        at: 0,
    };
    for block in &task.flow.graph.blocks {
        let mut first = generator.allocation.steps.len();
        for at in block.clone() {
            generator.at = at;
            generator.line(&attached[at]);
            budget.spend(generator.registers.iter().map(Vec::len).sum(), 10)?;
            generator.note(Some(at), &mut first, &mut working, budget)?;
        }
        generator.store_live(|_| true);
        generator.note(None, &mut first, &mut working, budget)?;

        generator.forget(|_| true);
        for variable in std::mem::take(&mut generator.assigned) {
            generator.is_stale[variable] = false;
        }
    }
    Ok(generator.allocation)
}

/// The variables that these steps read from memory, and those that they write to it.
fn homes(steps: &[Step]) -> (Vec<Operand>, Vec<Operand>) {
    let home = |place| if let Place::Home(name) = place { Some(name) } else { None };
    let (mut loaded, mut stored) = (Vec::new(), Vec::new());
    for &step in steps {
        let (sources, target) = match step {
            Step::Transfer { from, to, .. } => ([from, Place::Nowhere], to),
            Step::Compute { operands, result, .. } => (operands, result),
        };
        loaded.extend(sources.into_iter().filter_map(home));
        stored.extend(home(target));
    }
    (loaded, stored)
}

struct Generator<'a> {
    task: &'a Task<'a>,
    allocation: Allocation,
    /// The register descriptors. The address descriptors are these and `is_stale`.
    registers: Vec<Vec<usize>>,
    /// For each variable, whether its home lacks its present value.
    is_stale: Vec<bool>,
    /// The variables that the block has assigned so far, in that order.
    assigned: Vec<usize>,
    /// For each variable, what becomes of its present value.
    fates: Vec<Fate>,
    choices: Vec<Choice>,
    at: usize,
}

impl Generator<'_> {
    fn line(&mut self, attached: &NextUse) {
        let (at, flow) = (self.at, self.task.flow);
        let (line, demand, effect) = (self.task.code[at], self.task.demands[at], flow.effects[at]);
        let (y, takes) = demand.operands[0];
        let is_copy = line.op == Op::Copy;
        // On a machine that can, a copy that this block does not use goes straight to memory.
        let stays_in_memory = is_copy
            && takes.allows(y)
            && self.register_of(y).is_none()
            && !matches!(attached.result, Some(Fate::UsedAt(_)));

        let mut operands = demand.operands.map(|(operand, _)| self.place_of(operand));
        for (which, (operand, takes)) in demand.operands.into_iter().enumerate() {
            operands[which] = self.place_of(operand);
            let needs_register =
                if is_copy && which == 0 { !stays_in_memory } else { !takes.allows(operand) };
            if needs_register && !matches!(operands[which], Place::Register(_)) {
                operands[which] = self.load(operand, operands[1 - which]);
            }
        }
        // The line may read its own operands through a pointer too.
        self.store_live(|variable| flow.reached(effect.may_read)[variable]);
        for (read, fate) in effect.reads.into_iter().zip(attached.operands) {
            if let (Some(variable), Some(fate)) = (read, fate) {
                self.fates[variable] = fate;
            }
        }
        if let Some(x) = effect.writes {
            self.fates[x] = Fate::Dead;
        }

        // Memory must be up to date for a store through a pointer, a call and the next block.
        let is_leaving = line.op.is_jump() || matches!(line.op, Op::Return | Op::Call);
        self.store_live(|variable| is_leaving || flow.reached(effect.may_write)[variable]);
        self.forget(|variable| line.op == Op::Call || flow.reached(effect.may_write)[variable]);

        let result = match demand.gives {
            _ if stays_in_memory => Place::Home(line.result),
            _ if is_copy => operands[0],
            Gives::Nothing => Place::Nowhere,
            Gives::Register | Gives::Scratch => self.for_result(line.result, None, Place::Nowhere),
            Gives::InPlace => {
                let apart = if operands[1] == operands[0] { Place::Nowhere } else { operands[1] };
                let result = self.for_result(line.result, Some(operands[0]), apart);
                self.allocation.transfer(at, y, operands[0], result);
                operands[0] = result;
                result
            }
        };
        self.allocation.compute(at, operands, result);
        if let (Some(x), Some(fate)) = (effect.writes, attached.result) {
            self.assign(x, result, fate);
        }
    }

    /// The only place of x is now `place`.
    fn assign(&mut self, x: usize, place: Place, fate: Fate) {
        self.forget(|variable| variable == x);
        if let Place::Register(register) = place {
            self.registers[register].push(x);
        }
        self.is_stale[x] = matches!(place, Place::Register(_));
        self.fates[x] = fate;
        self.assigned.push(x);
    }

    fn register_of(&self, operand: Operand) -> Option<usize> {
        let variable = self.task.flow.number(operand)?;
        self.registers.iter().position(|held| held.contains(&variable))
    }

    /// A register if one has the value.
    fn place_of(&self, operand: Operand) -> Place {
        self.register_of(operand).map_or(Place::of(operand), Place::Register)
    }

    /// `getReg` for an operand: an empty register, or else the cheapest.
    fn load(&mut self, operand: Operand, other_operand: Place) -> Place {
        let register = self.get_reg(operand, other_operand, |generator, register| {
            usize::from(!generator.registers[register].is_empty())
        });
        self.allocation.transfer(self.at, operand, Place::of(operand), Place::Register(register));
        self.registers[register].extend(self.task.flow.number(operand));
        Place::Register(register)
    }

    /// `getReg` for a result. An operand's register will do, as the operands are read first.
    fn for_result(&mut self, x: Operand, best: Option<Place>, apart: Place) -> Place {
        Place::Register(self.get_reg(x, apart, |generator, register| {
            match (best, generator.reason_for(register)) {
                (Some(best), _) => usize::from(best != Place::Register(register)),
                (None, Reason::Elsewhere) => 0,
                (None, Reason::Dead | Reason::Spilled) => 1,
                (None, Reason::Empty) => 2,
            }
        }))
    }

    /// Takes the register that needs the fewest stores, and empties it. Among those it takes one
    /// whose values the block does not use again, or uses last. Then the least `rank` decides.
    fn get_reg(
        &mut self,
        value: Operand,
        apart: Place,
        rank: impl Fn(&Self, usize) -> usize,
    ) -> usize {
        let score = |&register: &usize| {
            let held = &self.registers[register];
            let stores = held.iter().filter(|&&variable| self.needs_store(variable)).count();
            let uses = held.iter().map(|&variable| match self.fates[variable] {
                Fate::UsedAt(next) => next,
                _ => usize::MAX,
            });
            (stores, Reverse(uses.min().unwrap_or(usize::MAX)), rank(self, register))
        };
        let free = (0..self.registers.len()).filter(|&register| Place::Register(register) != apart);
        let register = free.min_by_key(score).expect("there are two registers at least");

        let (reason, held) = (self.reason_for(register), self.names(&self.registers[register]));
        self.choices.push(Choice { value, register, held, reason });
        for variable in std::mem::take(&mut self.registers[register]) {
            if self.needs_store(variable) {
                self.store(variable, register);
                self.allocation.spills += 1;
            }
        }
        register
    }

    fn reason_for(&self, register: usize) -> Reason {
        let held = &self.registers[register];
        if held.is_empty() {
            Reason::Empty
        } else if held.iter().any(|&variable| self.needs_store(variable)) {
            Reason::Spilled
        } else if held.iter().any(|&variable| self.is_stale[variable]) {
            Reason::Dead
        } else {
            Reason::Elsewhere
        }
    }

    fn needs_store(&self, variable: usize) -> bool {
        self.is_stale[variable] && self.fates[variable] != Fate::Dead
    }

    fn store(&mut self, variable: usize, register: usize) {
        let name = self.task.flow.variables[variable];
        self.allocation.transfer(self.at, name, Place::Register(register), Place::Home(name));
        self.is_stale[variable] = false;
    }

    /// Brings the homes of some live variables up to date, in the order of their numbers.
    fn store_live(&mut self, is_meant: impl Fn(usize) -> bool) {
        let mut stores = Vec::new();
        for (register, held) in self.registers.iter().enumerate() {
            let wanted = held.iter().filter(|&&it| is_meant(it) && self.needs_store(it));
            stores.extend(wanted.map(|&variable| (variable, register)));
        }
        stores.sort_unstable();
        for (variable, register) in stores {
            self.store(variable, register);
        }
    }

    fn forget(&mut self, is_meant: impl Fn(usize) -> bool) {
        for held in &mut self.registers {
            held.retain(|&variable| !is_meant(variable));
        }
    }

    fn names(&self, variables: &[usize]) -> Vec<Operand> {
        variables.iter().map(|&variable| self.task.flow.variables[variable]).collect()
    }

    /// Adds a row for the steps from `first` on, if anyone wants it.
    fn note(
        &mut self,
        at: Option<usize>,
        first: &mut usize,
        working: &mut Option<&mut Vec<Snapshot>>,
        budget: &mut Budget,
    ) -> Result<(), Limit> {
        let choices = std::mem::take(&mut self.choices);
        let end = self.allocation.steps.len();
        let steps = std::mem::replace(first, end)..end;
        if let Some(working) = working
            && !steps.is_empty()
        {
            let held = self.registers.concat();
            // Each row keeps these names, so they take memory too.
            budget.spend(held.len() + 1, 500)?;
            let stale = Vec::from_iter(held.into_iter().filter(|&it| self.is_stale[it]));
            let (loaded, stored) = homes(&self.allocation.steps[steps.clone()]);
            working.push(Snapshot {
                at,
                registers: self.registers.iter().map(|held| self.names(held)).collect(),
                stale: self.names(&stale),
                loaded,
                stored,
                steps,
                choices,
            });
        }
        Ok(())
    }
}
