//! Type conversions (Dragon book, section 6.5.2).
//!
//! A conversion that changes nothing, or that the next instruction makes anyway, is left out of the
//! listing.
//!
//! One type here is not in the book. [`Scalar::Real`] is the type of a constant such as `1.5`. C
//! gives it double precision, but the book calls it `float`. So the listing shows `i * 1.5` as the
//! book does, with `t1 = (float) i`, and it still runs as C does.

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
        match self.widening(a, from, to, e) {
            // if (t = w) return a;
            None => a,
            // temp = new Temp(); gen(temp '=' '(float)' a); return temp;
            Some(ty) => self.compute(Op::Convert(ty), a, NONE, e),
        }
    }

    /// The type to write in brackets to widen `a`, or `None` if it needs no instruction.
    fn widening(&self, a: Operand, from: Scalar, to: Scalar, e: NodeId) -> Option<Scalar> {
        if !self.shows_conversion(from, to) {
            return None;
        }
        // An integer constant, or a truth value, can be taken for a wider integer as it is.
        if to.is_integer() && (a.is_constant() || from == Scalar::Bool && to == Scalar::Int) {
            return None;
        }
        let may_be_a_cast =
            matches!(self.ast[e].kind, Kind::Cast | Kind::Conditional | Kind::Comma | Kind::Plus);
        match (from, to) {
            // `1.5` has double precision already.
            (Scalar::Real, _) => None,
            // In `(float) n * 1.5`, the programmer asks for n to be rounded to single precision.
            // The listing must differ from that of `n * 1.5`, so `(double)` follows the cast.
            (Scalar::Float, Scalar::Real) if may_be_a_cast => Some(Scalar::Double),
            (Scalar::Float, Scalar::Real) => None,
            (_, Scalar::Real) => Some(Scalar::Float),
            _ => Some(to),
        }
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
        // In `Scalar`, the number types come first, and `Double` is the last of them.
        let are_numbers = from <= Scalar::Double && to <= Scalar::Double;
        let names_have_types =
            self.checked.conventions.declares_variables || self.checked.implicit_types;
        from != to && are_numbers && names_have_types
    }
}
