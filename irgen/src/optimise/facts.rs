//! What every pass needs to know of the code: its flow graph, its variables, and what each
//! instruction reads and changes.

use super::FreeNames;
use super::analyses;
use super::kinds::{self, Kinds};
use super::unit::Unit;
use crate::flow::FlowGraph;
use crate::ir::{Instruction, Op, Operand, Program};
use crate::symbols::Storage;
use crate::types::{BinaryOp, UnaryOp};
use crate::value::Value;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

/// An instruction in terms of the variables' numbers.
#[derive(Clone, Copy)]
pub(super) struct Effect {
    /// The variables in its fields `a` and `b`, and the one that it stores through.
    pub reads: [Option<usize>; 3],
    pub writes: Option<usize>,
    /// Whether it is a call that may change the [exposed](Facts::exposed) variables and any array.
    pub clobbers: bool,
}

pub(super) struct Facts {
    pub graph: FlowGraph,
    /// The temporaries and scalar variables of the code, by number.
    pub variables: Vec<Operand>,
    numbers: FxHashMap<Operand, usize>,
    pub effects: Vec<Effect>,
    /// The variables that a call can reach: the global ones, and those whose address is taken.
    pub exposed: FixedBitSet,
    pub live_at_exit: FixedBitSet,
    pub assigned_at_entry: FixedBitSet,
    kinds: OnceCell<FxHashMap<Operand, Kinds>>,
    values: OnceCell<analyses::Values>,
}

impl Facts {
    pub fn new(unit: &Unit) -> Facts {
        let (program, symbols) = (&*unit.program, &unit.program.symbols);
        let (mut variables, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut number = |operand: Operand| {
            let is_scalar = operand.is_name()
                && operand
                    .as_symbol()
                    .is_none_or(|id| !symbols.is_function(id) && symbols.dimensions(id).is_empty());
            is_scalar.then(|| {
                *numbers.entry(operand).or_insert_with(|| {
                    variables.push(operand);
                    variables.len() - 1
                })
            })
        };
        let mut addressed = Vec::new();
        let effect = |&Instruction { op, result, a, b, .. }: &Instruction| {
            let (mut a_number, b_number, result_number) = (number(a), number(b), number(result));
            if op == Op::Address && b == Operand::NONE {
                // `&a` does not read `a`.
                addressed.extend(a_number.take());
            }
            let (writes, through) =
                if op == Op::Store { (None, result_number) } else { (result_number, None) };
            Effect {
                reads: [a_number, b_number, through],
                writes,
                clobbers: op == Op::Call && program.call_may_store(a),
            }
        };
        let effects = unit.code.iter().map(effect).collect();

        let set_of = |holds: &dyn Fn(Operand, Option<Storage>) -> bool| {
            let mut set = FixedBitSet::with_capacity(variables.len());
            for (at, &name) in variables.iter().enumerate() {
                set.set(at, holds(name, name.as_symbol().map(|id| symbols[id].storage)));
            }
            set
        };
        let is_outer = |name| {
            unit.shared.is_some_and(|shared| !program.is_temporary(name) || shared.contains(&name))
        };
        let mut exposed = set_of(&|name, _| program.is_global_scalar(name) || is_outer(name));
        exposed.extend(addressed);
        let is_main = unit.function.is_some_and(|function| symbols.name(function) == "main");
        Facts {
            graph: FlowGraph::new(&unit.code, &unit.pinned),
            live_at_exit: set_of(&|name, _| {
                program.is_global_scalar(name)
                    || is_outer(name)
                    || unit.function.is_none() && !program.is_temporary(name)
            }),
            assigned_at_entry: set_of(&|_, storage| match storage {
                Some(Storage::Global) => true,
                Some(Storage::Parameter) => !is_main,
                Some(Storage::Free) => unit.free_names == FreeNames::Given,
                _ => false,
            }),
            variables,
            numbers,
            effects,
            exposed,
            kinds: OnceCell::new(),
            values: OnceCell::new(),
        }
    }

    pub fn number(&self, name: Operand) -> Option<usize> {
        self.numbers.get(&name).copied()
    }

    /// Which variables surely have a value where.
    pub fn values(&self) -> &analyses::Values {
        self.values.get_or_init(|| analyses::Values::new(self))
    }

    pub fn kinds(&self, unit: &Unit, operand: Operand) -> Kinds {
        let start = |name: Operand| match unit.free_kinds.get(&name) {
            Some(&kinds) => kinds,
            None if unit.shared.is_some_and(|shared| {
                !unit.program.is_temporary(name) || shared.contains(&name)
            }) =>
            {
                Kinds::ALL
            }
            None => Kinds::default(),
        };
        kinds::fixed(unit.program, operand).unwrap_or_else(|| {
            let inferred = self.kinds.get_or_init(|| {
                let mut inferred = FxHashMap::default();
                kinds::spread(unit.program, &unit.code, &mut inferred, start, |_| false);
                inferred
            });
            inferred.get(&operand).copied().unwrap_or_else(|| start(operand))
        })
    }

    /// Whether the instruction's result holds just what it computes, with no conversion on the way
    /// in.
    pub fn stores_exactly(&self, unit: &Unit, instruction: &Instruction) -> bool {
        let ty = unit.program.stored_type(instruction.result);
        ty == crate::types::Scalar::Any
            || kinds::computed(unit.program, instruction, |operand| self.kinds(unit, operand))
                .survive(ty)
    }

    /// Whether the instruction at `at` does nothing but compute or compare, and cannot fail.
    pub fn is_harmless(&self, unit: &Unit, at: usize) -> bool {
        self.values().operands_have_values[at] && self.is_total(unit, &unit.code[at])
    }

    /// As [`is_harmless`](Self::is_harmless), given that the operands have values.
    pub fn is_total(
        &self,
        unit: &Unit,
        &Instruction { op, result, a, b, .. }: &Instruction,
    ) -> bool {
        let are = |kinds| {
            [a, b]
                .into_iter()
                .all(|operand| operand == Operand::NONE || self.kinds(unit, operand).within(kinds))
        };
        let constant = unit.program.pool.value(b);
        let number = constant.and_then(|value| value.double().ok());
        match op {
            Op::Copy => {
                are(Kinds::NUMBERS) || unit.program.stored_type(result) == crate::types::Scalar::Any
            }
            Op::Binary(BinaryOp::Divide | BinaryOp::RealDivide | BinaryOp::Remainder)
                if number.is_none_or(|divisor| divisor as f32 == 0.0) =>
            {
                false
            }
            Op::Binary(BinaryOp::Power) if number.is_none_or(|exponent| exponent < 0.0) => false,
            Op::Binary(op)
                if op.needs_integers() || matches!(constant, Some(Value::Stride { .. })) =>
            {
                are(Kinds::INTEGERS)
            }
            Op::Unary(UnaryOp::Complement) => are(Kinds::INTEGERS),
            Op::Load => constant.is_some_and(|offset| is_global_element(unit.program, a, offset)),
            Op::Binary(_) | Op::Unary(_) | Op::Convert(_) => are(Kinds::NUMBERS),
            _ => op.is_branch() && are(Kinds::NUMBERS),
        }
    }
}

/// Every element of a global array has a value from the start.
fn is_global_element(program: &Program, array: Operand, offset: Value) -> bool {
    let Some(id) = array.as_symbol().filter(|&id| {
        program.symbols[id].storage == Storage::Global && !program.symbols.dimensions(id).is_empty()
    }) else {
        return false;
    };
    let width = i64::from(program.symbols[id].ty.width());
    offset.integer().is_some_and(|offset| {
        offset % width == 0
            && (0..program.symbols.elements(id, 0) as i64).contains(&(offset / width))
    })
}
