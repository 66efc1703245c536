//! Expressions (Dragon book, figure 6.20).
//!
//! Each function generates the code of an expression E, and returns `E.addr`: the name, constant or
//! temporary that then holds its value.

use super::conditions::Target::{Fall, Jump};
use super::{Lowering, NONE};
use crate::ast::{Kind, NodeId};
use crate::check::Literal;
use crate::ir::{Op, Operand};
use crate::symbols::SymbolId;
use crate::types::{BinaryOp, Scalar, UnaryOp};
use complab_source::internal::with_growing_stack;

/// Whether anything uses the value of an assignment or a call. If not, it gets no temporary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    Value,
    EffectOnly,
}

impl Lowering<'_> {
    /// Generates the code of `e`, and returns its address.
    #[inline]
    pub fn value(&mut self, e: NodeId) -> Operand {
        match self.ast[e].kind {
            // E → id and E → num need no code.
            Kind::Symbol => Operand::symbol(SymbolId(self.ast[e].data)),
            Kind::Literal => self.literal(e),
            _ => with_growing_stack(|| self.operation(e)),
        }
    }

    fn operation(&mut self, e: NodeId) -> Operand {
        match self.ast[e].kind {
            Kind::Binary(op) => self.binary(e, op),
            Kind::Unary(op) => self.unary(e, op),
            Kind::Plus => self.promoted_operand(e),
            Kind::Cast => self.cast(e),
            Kind::And | Kind::Or => self.value_of_condition(e),
            Kind::Conditional => self.conditional(e),
            Kind::Index => self.element_value(e),
            Kind::Address => self.address_of(e),
            Kind::Call => self.call(e, Wanted::Value),
            Kind::Comma => {
                let [e1, e2] = self.ast.parts(e);
                self.effect(e1);
                self.value(e2)
            }
            _ => self.assignment(e, Wanted::Value),
        }
    }

    /// Generates the code of an expression whose value is not used, as in the statement `i++;`.
    pub fn effect(&mut self, e: NodeId) {
        let is_void = self.ast[e].ty == Scalar::Void;
        with_growing_stack(|| match self.ast[e].kind {
            Kind::Empty | Kind::Symbol | Kind::Literal => {}
            Kind::Assign | Kind::Compound(_) | Kind::PreStep(_) | Kind::PostStep(_) => {
                self.assignment(e, Wanted::EffectOnly);
            }
            Kind::Call => {
                self.call(e, Wanted::EffectOnly);
            }
            Kind::Comma => {
                let [e1, e2] = self.ast.parts(e);
                self.effect(e1);
                self.effect(e2);
            }
            Kind::Cast if is_void => self.effect(self.ast.last_child(e)),
            Kind::Conditional if is_void => self.void_conditional(e),
            _ => {
                self.value(e);
            }
        });
    }

    fn literal(&mut self, e: NodeId) -> Operand {
        let literal = self.checked.literals[self.ast[e].data as usize].as_ref();
        match literal.expect("the checker refuses a malformed constant") {
            Literal::Scalar(value) => self.pool.constant(*value),
            Literal::Text(bytes) => self.pool.text(bytes),
        }
    }

    /// E → E1 op E2 (with the conversions of figure 6.27)
    ///
    /// ```text
    ///           E1.code
    ///           E2.code
    ///           t = E1.addr op E2.addr
    /// ```
    fn binary(&mut self, e: NodeId, op: BinaryOp) -> Operand {
        let [e1, e2] = self.ast.parts(e);
        let left = self.value(e1);
        let right = self.value(e2);
        let (op, left, right) = self.widen_to_common_type(op, (left, e1), (right, e2));
        self.compute(Op::Binary(op), left, right, e)
    }

    /// E → op E1
    ///
    /// ```text
    ///           E1.code
    ///           t = op E1.addr
    /// ```
    fn unary(&mut self, e: NodeId, op: UnaryOp) -> Operand {
        let operand = self.promoted_operand(e);
        self.compute(Op::Unary(op), operand, NONE, e)
    }

    /// The operand of a unary operator, in the type of the result. That is all there is to E → +
    /// E1.
    fn promoted_operand(&mut self, e: NodeId) -> Operand {
        let e1 = self.ast.last_child(e);
        let operand = self.value(e1);
        match self.ast[e].ty {
            // `!` takes any number as it is.
            Scalar::Bool => operand,
            ty => self.widen(operand, self.ast[e1].ty, ty, e1),
        }
    }

    /// E → ( T ) E1
    ///
    /// ```text
    ///           E1.code
    ///           t = (T) E1.addr
    /// ```
    fn cast(&mut self, e: NodeId) -> Operand {
        let e1 = self.ast.last_child(e);
        let operand = self.value(e1);
        let ty = self.ast[e].ty;
        if self.ast[e1].ty == ty {
            return operand;
        }
        self.compute(Op::Convert(ty), operand, NONE, e)
    }

    /// E → B ? E1 : E2
    ///
    /// ```text
    ///           B.code         if false, goto b_false
    ///           E1.code
    ///           t = E1.addr
    ///           goto next
    ///   b_false:
    ///           E2.code
    ///           t = E2.addr
    ///   next:
    /// ```
    fn conditional(&mut self, e: NodeId) -> Operand {
        let [b, e1, e2] = self.ast.parts(e);
        let ty = self.ast[e].ty;
        let b_false = self.new_label();
        let next = self.new_label();

        self.condition(b, Fall, Jump(b_false));
        let first = self.value_in_type(e1, ty);
        let t = self.compute(Op::Copy, first, NONE, e1);
        self.goto(next, e);
        self.label(b_false, e);
        let second = self.value_in_type(e2, ty);
        self.copy(t, second, e2);
        self.label(next, e);
        t
    }

    /// B ? E1 : E2 whose arms have no value. Its code is that of an `if` with an `else`.
    fn void_conditional(&mut self, e: NodeId) {
        let [b, e1, e2] = self.ast.parts(e);
        let b_false = self.new_label();
        let next = self.new_label();

        self.condition(b, Fall, Jump(b_false));
        self.effect(e1);
        self.goto(next, e);
        self.label(b_false, e);
        self.effect(e2);
        self.label(next, e);
    }
}
