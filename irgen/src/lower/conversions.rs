//! Type conversions (Dragon book, section 6.5.2).
//!
//! A conversion that changes nothing, or that the next instruction makes anyway, is left out of the
//! listing.

use super::{Lowering, NONE};
use crate::ast::{Kind, NodeId};
use crate::ir::{Op, Operand};
use crate::types::{BinaryOp, Scalar};

impl Lowering<'_> {
    /// Brings two operands, each given with its expression, to the type that `op` works in (figure
    /// 6.27). Returns the operator to use, and the two addresses.
    #[inline]
    pub fn widen_to_common_type(
        &mut self,
        op: BinaryOp,
        (a, e1): (Operand, NodeId),
        (b, e2): (Operand, NodeId),
    ) -> (BinaryOp, Operand, Operand) {
        let (type1, type2) = (self.ast[e1].ty, self.ast[e2].ty);
        let is_plain_int = type1 == Scalar::Int && op != BinaryOp::RealDivide;
        if type1 == type2 && (is_plain_int || op.is_relation()) {
            return (op, a, b);
        }
        // The book's `max(E1.type, E2.type)`.
        let ty = match op.operand_type(type1, type2) {
            Scalar::Real if !self.checked.conventions.is_c => Scalar::Double,
            ty => ty,
        };
        let a = self.widen(a, type1, ty, e1);
        // The count of a shift keeps its own type.
        let b = if op.is_shift() { b } else { self.widen(b, type2, ty, e2) };

        if op == BinaryOp::RealDivide {
            if self.checked.conventions.declares_variables {
                // The operands are real now, so the ordinary division does not truncate.
                return (BinaryOp::Divide, a, b);
            }
            self.has_real_division = true;
        }
        (op, a, b)
    }

    /// The book's `widen(a, t, w)` (figure 6.26): the address `a` of `e` as an operand of the type
    /// `to`.
    pub fn widen(&mut self, a: Operand, from: Scalar, to: Scalar, e: NodeId) -> Operand {
        // An integer constant, or a truth value, needs no instruction to be taken for a wider
        // integer.
        let is_implied =
            to.is_integer() && (a.is_constant() || from == Scalar::Bool && to == Scalar::Int);
        if is_implied || !self.shows_conversion(from, to) {
            return a;
        }
        let may_be_a_cast =
            matches!(self.ast[e].kind, Kind::Cast | Kind::Conditional | Kind::Comma | Kind::Plus);
        let shown_type = match (from, to) {
            (Scalar::Real, _) => return a,
            // A cast to `float` must round, which `(float) n` beside a double-precision operand
            // does not.
            (Scalar::Float, Scalar::Real) if may_be_a_cast => Scalar::Double,
            (Scalar::Float, Scalar::Real) => return a,
            (_, Scalar::Real) => Scalar::Float,
            _ => to,
        };
        self.compute(Op::Convert(shown_type), a, NONE, e)
    }

    /// Generates the code of `e`, for a value that is to be stored in a variable of the type `to`.
    #[inline]
    pub fn value_to_store(&mut self, e: NodeId, to: Scalar) -> Operand {
        let a = self.value(e);
        self.convert_to_store(a, self.ast[e].ty, to, e)
    }

    /// `a` as it is stored in a variable of the type `to`. The store itself converts what this
    /// leaves.
    #[inline]
    pub fn convert_to_store(&mut self, a: Operand, from: Scalar, to: Scalar, e: NodeId) -> Operand {
        if !self.shows_conversion(from, to) {
            return a;
        }
        let is_real_constant = from == Scalar::Real && to.is_floating();
        let is_small_integer =
            from.is_integer() && to.is_integer() && (a.is_constant() || from == Scalar::Bool);
        if is_real_constant || is_small_integer {
            return a;
        }
        self.compute(Op::Convert(to), a, NONE, e)
    }

    /// Generates the code of `e`, for a value that goes to a temporary. No store converts it then,
    /// so every conversion is written out.
    pub fn value_in_type(&mut self, e: NodeId, to: Scalar) -> Operand {
        let a = self.value(e);
        let from = self.ast[e].ty;
        if !self.shows_conversion(from, to) || (from, to) == (Scalar::Real, Scalar::Double) {
            return a;
        }
        let shown_type = if to == Scalar::Real { Scalar::Double } else { to };
        self.compute(Op::Convert(shown_type), a, NONE, e)
    }

    /// A fragment whose names have no types shows no conversions.
    fn shows_conversion(&self, from: Scalar, to: Scalar) -> bool {
        let are_numbers = from <= Scalar::Double && to <= Scalar::Double;
        let names_have_types =
            self.checked.conventions.declares_variables || self.checked.implicit_types;
        from != to && are_numbers && names_have_types
    }
}
