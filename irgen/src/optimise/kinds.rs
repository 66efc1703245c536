//! The kinds of value that a name can hold. Temporaries and undeclared names have no type, yet
//! `x + 0` is `x` only for some values of `x`.

use super::FreeNames;
use crate::ir::{Instruction, Op, Operand, Program};
use crate::symbols::Storage;
use crate::types::{BinaryOp, Scalar, UnaryOp};
use crate::value::Value;
use rustc_hash::FxHashMap;
use std::ops::BitOr;

/// A set of kinds: one bit for each [`Scalar`] up to `Double`, and three more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Kinds(u16);

impl BitOr for Kinds {
    type Output = Kinds;

    fn bitor(self, other: Kinds) -> Kinds {
        Kinds(self.0 | other.0)
    }
}

const NUMERIC: [Scalar; 7] = [
    Scalar::Bool,
    Scalar::Char,
    Scalar::Short,
    Scalar::Int,
    Scalar::Long,
    Scalar::Float,
    Scalar::Double,
];

impl Kinds {
    pub const INT: Kinds = Kinds::of(Scalar::Int);
    pub const LONG: Kinds = Kinds::of(Scalar::Long);
    pub const INTEGERS: Kinds = Kinds((1 << (Scalar::Long as u16 + 1)) - 1);
    /// See [`Value::Unrounded`].
    const UNROUNDED: Kinds = Kinds(1 << 8);
    /// A double as `read` gives it, which is never `-0.0`.
    pub const READ_DOUBLE: Kinds = Kinds(1 << 9);
    pub const NUMBERS: Kinds = Kinds((1 << 10) - 1);
    /// An array, a string or an address.
    const OTHER: Kinds = Kinds(1 << 10);
    pub const ALL: Kinds = Kinds((1 << 11) - 1);

    pub const fn of(ty: Scalar) -> Kinds {
        Kinds(1 << ty as u16)
    }

    pub fn within(self, other: Kinds) -> bool {
        self.0 & !other.0 == 0
    }

    fn types(self) -> impl Iterator<Item = Scalar> + Clone {
        let has = move |kinds: Kinds| self.0 & kinds.0 != 0;
        let others = [(Kinds::UNROUNDED, Scalar::Float), (Kinds::READ_DOUBLE, Scalar::Double)];
        NUMERIC
            .into_iter()
            .map(|ty| (Kinds::of(ty), ty))
            .chain(others)
            .filter(move |&(kinds, _)| has(kinds))
            .map(|(_, ty)| ty)
    }

    fn from_types(types: impl Iterator<Item = Scalar>) -> Kinds {
        types.fold(Kinds::default(), |kinds, ty| {
            kinds | Kinds::of(if ty == Scalar::Real { Scalar::Double } else { ty })
        })
    }

    /// Whether storing any such value in a variable of type `ty` leaves it as it is.
    pub fn survive(self, ty: Scalar) -> bool {
        ty == Scalar::Any || self.within(Kinds::of(ty))
    }
}

/// The kinds of a constant or of a name whose type says them.
pub(super) fn fixed(program: &Program, operand: Operand) -> Option<Kinds> {
    if let Some(value) = program.pool.value(operand) {
        return Some(value.ty().map_or(Kinds::OTHER, Kinds::of));
    }
    let id = operand.as_symbol()?;
    match program.symbols[id].ty {
        _ if !program.symbols.dimensions(id).is_empty() => Some(Kinds::OTHER),
        Scalar::Any => (program.symbols[id].storage == Storage::Parameter).then_some(Kinds::ALL),
        ty => Some(Kinds::of(ty.min(Scalar::Double))),
    }
}

/// What an instruction can compute, before it is stored. `of` gives the kinds of its operands.
pub(super) fn computed(
    program: &Program,
    instruction: &Instruction,
    of: impl Fn(Operand) -> Kinds,
) -> Kinds {
    let declared = |name: Operand| {
        Some(program.stored_type(name))
            .filter(|&ty| ty <= Scalar::Double)
            .map_or(Kinds::ALL, Kinds::of)
    };
    let (a, b) = (instruction.a, instruction.b);
    match instruction.op {
        Op::Copy => of(a),
        Op::Unary(UnaryOp::Not) => Kinds::INT,
        Op::Unary(_) => Kinds::from_types(of(a).types().map(Scalar::promoted)),
        Op::Convert(Scalar::Float) => Kinds::of(Scalar::Float) | Kinds::UNROUNDED,
        Op::Convert(ty) => Kinds::of(ty),
        Op::Binary(op) if op.is_relation() || matches!(op, BinaryOp::Both | BinaryOp::Either) => {
            Kinds::INT
        }
        Op::Binary(_) if matches!(program.pool.value(b), Some(Value::Stride { .. })) => Kinds::INT,
        Op::Binary(op) => Kinds::from_types(
            of(a)
                .types()
                .flat_map(|left| of(b).types().map(move |right| op.operand_type(left, right))),
        ),
        Op::Load | Op::Call => declared(a),
        Op::Read => Kinds::INT | Kinds::LONG | Kinds::READ_DOUBLE,
        _ => Kinds::OTHER,
    }
}

/// Kinds only grow from round to round. Names that are still growing after this many could hold
/// anything.
const MOST_ROUNDS: usize = 8;

/// Adds to `kinds` what `code` assigns to names that have no type. Returns whether any of those
/// that `matter` grew.
pub(super) fn spread(
    program: &Program,
    code: &[Instruction],
    kinds: &mut FxHashMap<Operand, Kinds>,
    start: impl Fn(Operand) -> Kinds,
    matter: impl Fn(Operand) -> bool,
) -> bool {
    let mut has_grown = false;
    for round in 0.. {
        let mut is_settled = true;
        for instruction in code {
            let is_addressed = instruction.op == Op::Address && instruction.b == Operand::NONE;
            let names =
                instruction.defined().into_iter().chain(is_addressed.then_some(instruction.a));
            for name in names.filter(|&name| fixed(program, name).is_none()) {
                let of = |operand| {
                    fixed(program, operand)
                        .or_else(|| kinds.get(&operand).copied())
                        .unwrap_or_else(|| start(operand))
                };
                let stored = if round >= MOST_ROUNDS || is_addressed {
                    Kinds::ALL
                } else {
                    computed(program, instruction, of)
                };
                if !stored.within(of(name)) {
                    kinds.insert(name, of(name) | stored);
                    (is_settled, has_grown) = (false, has_grown || matter(name));
                }
            }
        }
        if is_settled {
            break;
        }
    }
    has_grown
}

/// The kinds of the undeclared names, which any routine may assign. One that is absent holds only
/// what it starts with.
pub(super) fn of_free_names(program: &Program, free_names: FreeNames) -> FxHashMap<Operand, Kinds> {
    let is_free = |name: Operand| program.is_global_scalar(name) && fixed(program, name).is_none();
    let free = || program.symbols.ids().map(Operand::symbol).filter(|&name| is_free(name));
    let start = if free_names == FreeNames::Given { Kinds::INT } else { Kinds::default() };
    let mut kinds: FxHashMap<Operand, Kinds> = free().map(|name| (name, start)).collect();
    for _ in 0..if kinds.is_empty() { 0 } else { MOST_ROUNDS } {
        let mut has_grown = false;
        for routine in &program.routines {
            let mut own = FxHashMap::default();
            has_grown |= spread(
                program,
                &routine.code,
                &mut own,
                |name| kinds.get(&name).copied().unwrap_or_default(),
                is_free,
            );
            kinds.extend(own.into_iter().filter(|&(name, _)| is_free(name)));
        }
        if !has_grown {
            return kinds;
        }
    }
    free().map(|name| (name, Kinds::ALL)).collect()
}
