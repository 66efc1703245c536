//! Assignments (Dragon book, figures 6.20 and 6.22), with C's `+=` and `++`.
//!
//! In C an assignment is an expression. So each function also returns the address of its value, if
//! that is wanted.

use super::expressions::Wanted;
use super::places::Place;
use super::{Lowering, NONE};
use crate::ast::{Kind, NodeId};
use crate::ir::{Op, Operand};
use crate::types::{BinaryOp, Scalar};

/// A value that has been stored in a place.
struct Stored {
    place: Place,
    /// The value as it was computed, and its type.
    computed: Operand,
    computed_type: Scalar,
    /// The value after any conversion that the listing shows.
    converted: Operand,
}

impl Lowering<'_> {
    pub(super) fn assignment(&mut self, node: NodeId, wanted: Wanted) -> Operand {
        match self.ast[node].kind {
            Kind::Compound(op) => self.compound_assignment(node, op, wanted),
            Kind::PreStep(op) | Kind::PostStep(op) => self.increment(node, op, wanted),
            _ => self.simple_assignment(node, wanted),
        }
    }

    /// L = E
    ///
    /// ```text
    ///           L.code
    ///           E.code
    ///           L = E.addr
    /// ```
    fn simple_assignment(&mut self, node: NodeId, wanted: Wanted) -> Operand {
        let [l, e] = self.ast.parts(node);
        let place = self.place(l);
        let computed = self.value(e);
        let computed_type = self.ast[e].ty;
        let converted = self.convert_to_store(computed, computed_type, self.ast[node].ty, e);
        self.store(place, converted, node);
        self.assigned_value(node, Stored { place, computed, computed_type, converted }, wanted)
    }

    /// L op= E. The offset of L is computed only once.
    ///
    /// ```text
    ///           L.code
    ///           E.code
    ///           t = L op E.addr
    ///           L = t
    /// ```
    fn compound_assignment(&mut self, node: NodeId, op: BinaryOp, wanted: Wanted) -> Operand {
        let [l, e] = self.ast.parts(node);
        let place = self.place(l);
        let right = self.value(e);
        let old = self.present_value(place, l);
        let (op, a, b) = self.widen_to_common_type(op, (old, l), (right, e));
        let stored = self.store_result(node, place, (op, a, b), self.ast[e].ty);
        self.assigned_value(node, stored, wanted)
    }

    /// ++ L and L ++, and the same with `--`.
    ///
    /// ```text
    ///           L.code
    ///           old = L        only if the value of L ++ is used, or L is an element
    ///           t = old + 1
    ///           L = t
    /// ```
    fn increment(&mut self, node: NodeId, op: BinaryOp, wanted: Wanted) -> Operand {
        let l = self.ast.last_child(node);
        let wants_old_value =
            wanted == Wanted::Value && matches!(self.ast[node].kind, Kind::PostStep(_));

        let place = self.place(l);
        let mut old = self.present_value(place, l);
        if wants_old_value && place.offset.is_none() {
            old = self.compute(Op::Copy, old, NONE, l);
        }
        let stored = self.store_result(node, place, (op, old, Operand::small(1)), self.ast[l].ty);
        if wants_old_value { old } else { self.assigned_value(node, stored, wanted) }
    }

    /// The variable itself, or a temporary with the element's value.
    fn present_value(&mut self, place: Place, l: NodeId) -> Operand {
        match place.offset {
            Some(offset) => self.compute(Op::Load, place.name(), offset, l),
            None => place.name(),
        }
    }

    /// `t = a op b`, and then `place = t`. The operand `b` has the type `right_type`.
    fn store_result(
        &mut self,
        node: NodeId,
        place: Place,
        (op, a, b): (BinaryOp, Operand, Operand),
        right_type: Scalar,
    ) -> Stored {
        let ty = self.ast[node].ty;
        let computed = self.compute(Op::Binary(op), a, b, node);
        let computed_type = op.operand_type(ty, right_type);
        let converted = self.convert_to_store(computed, computed_type, ty, node);
        self.store(place, converted, node);
        Stored { place, computed, computed_type, converted }
    }

    /// The value of an assignment is what the place holds afterwards. That is not always the
    /// address that was stored.
    fn assigned_value(&mut self, node: NodeId, stored: Stored, wanted: Wanted) -> Operand {
        if wanted == Wanted::EffectOnly {
            return NONE;
        }
        let Stored { place, computed, computed_type, converted } = stored;
        let ty = self.ast[node].ty;
        // For `char c`, the listing of `c = 300` has no conversion, but `c` then holds 44.
        let is_converted_by_store =
            converted == computed && computed_type != ty && ty != Scalar::Any;
        // For `float f`, the listing of `f = n` has `t = (float) n`, but only `f` is rounded to
        // single precision.
        let is_rounded_by_store = converted != computed && ty == Scalar::Float;

        match place.offset {
            None if is_converted_by_store
                || is_rounded_by_store
                || converted.as_symbol().is_some() =>
            {
                place.name()
            }
            Some(_) if is_converted_by_store => {
                self.compute(Op::Convert(ty), converted, NONE, node)
            }
            Some(offset) if is_rounded_by_store => {
                self.compute(Op::Load, place.name(), offset, node)
            }
            _ => converted,
        }
    }
}
