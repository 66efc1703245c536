//! Jumping code for boolean expressions (Dragon book, sections 6.6.4 to 6.6.6).
//!
//! A condition B computes no value. Its code jumps to `B.true` if B holds, and to `B.false` if not.
//! Either may be the special label *fall*, which means "generate no jump, as the right code comes
//! next" (section 6.6.5).

use super::{Label, Lowering, NONE};
use crate::ast::{Kind, NodeId};
use crate::check::Literal;
use crate::ir::{Op, Operand};
use crate::operators::{BinaryOp, UnaryOp};
use crate::value::Value;
use Target::{Fall, Jump};
use complab_source::internal::with_growing_stack;

/// The attribute `B.true` or `B.false`.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Jump(Label),
    Fall,
}

impl Lowering<'_> {
    /// Generates the jumping code of `b`.
    pub(super) fn condition(&mut self, b: NodeId, b_true: Target, b_false: Target) {
        with_growing_stack(|| match self.ast[b].kind {
            Kind::Or => self.or(b, b_true, b_false),
            Kind::And => self.and(b, b_true, b_false),
            Kind::In => self.membership(b, b_true, b_false),
            // B → ! B1 needs no code. The two exits change places.
            Kind::Unary(UnaryOp::Not) => self.condition(self.ast.last_child(b), b_false, b_true),
            Kind::Binary(rel) if rel.is_relation() => self.relation(b, rel, b_true, b_false),
            // B → true and B → false. The missing test of `for (;;)` is true.
            Kind::Literal | Kind::Empty => {
                let exit = if self.is_false_constant(b) { b_false } else { b_true };
                if let Jump(label) = exit {
                    self.goto(label, b);
                }
            }
            // B → E, which holds if E is not zero.
            _ => {
                let value = self.value(b);
                self.test(b, (Op::IfTrue, value, NONE), b_true, b_false);
            }
        });
    }

    /// B → B1 || B2 (figure 6.40). If B1 is true, B2 is not evaluated.
    ///
    /// ```text
    ///           B1.code        if true, goto B.true
    ///           B2.code        with the exits of B
    /// ```
    fn or(&mut self, b: NodeId, b_true: Target, b_false: Target) {
        let [b1, b2] = self.ast.parts(b);
        // B1 must jump over B2. If B.true is *fall*, that needs a label at the end.
        let b1_true = self.label_of(b_true);

        self.condition(b1, Jump(b1_true), Fall);
        self.condition(b2, b_true, b_false);
        if let Fall = b_true {
            self.label(b1_true, b);
        }
    }

    /// B → B1 && B2. If B1 is false, B2 is not evaluated.
    ///
    /// ```text
    ///           B1.code        if false, goto B.false
    ///           B2.code        with the exits of B
    /// ```
    fn and(&mut self, b: NodeId, b_true: Target, b_false: Target) {
        let [b1, b2] = self.ast.parts(b);
        let b1_false = self.label_of(b_false);

        self.condition(b1, Fall, Jump(b1_false));
        self.condition(b2, b_true, b_false);
        if let Fall = b_false {
            self.label(b1_false, b);
        }
    }

    /// B → E1 rel E2 (figure 6.39)
    ///
    /// ```text
    ///           E1.code
    ///           E2.code
    ///           if E1.addr rel E2.addr goto B.true
    ///           goto B.false
    /// ```
    fn relation(&mut self, b: NodeId, rel: BinaryOp, b_true: Target, b_false: Target) {
        let [e1, e2] = self.ast.parts(b);
        let (left, right) = self.operands(e1, e2);
        let (_, left, right) = self.widen_to_common_type(rel, (left, e1), (right, e2));

        // With a NaN, `a < b` and `a >= b` are both false. So such a test is negated by `ifFalse`.
        let is_ordering = !matches!(rel, BinaryOp::Equal | BinaryOp::NotEqual);
        let may_be_nan = self.ast[e1].ty.is_floating() || self.ast[e2].ty.is_floating();
        let op = if is_ordering && may_be_nan { Op::IfFloat(rel) } else { Op::If(rel) };
        self.test(b, (op, left, right), b_true, b_false);
    }

    /// The jumps of a test, without the one that would go to *fall*.
    fn test(
        &mut self,
        b: NodeId,
        (op, x, y): (Op, Operand, Operand),
        b_true: Target,
        b_false: Target,
    ) {
        match (b_true, b_false) {
            (Jump(on_true), Jump(on_false)) => {
                self.emit(op, on_true, x, y, b);
                self.goto(on_false, b);
            }
            (Jump(on_true), Fall) => self.emit(op, on_true, x, y, b),
            (Fall, Jump(on_false)) => {
                // The book writes `ifFalse x > y`. For whole numbers, `if x <= y` says the same.
                let opposite = op.negated().expect("a test is a branch");
                self.emit(opposite, on_false, x, y, b);
            }
            (Fall, Fall) => {}
        }
    }

    /// The value of a condition, as in `x = a && b` (section 6.6.6).
    ///
    /// ```text
    ///           B.code         if false, goto b_false
    ///           t = 1
    ///           goto next
    ///   b_false:
    ///           t = 0
    ///   next:
    /// ```
    pub fn value_of_condition(&mut self, b: NodeId) -> Operand {
        let b_false = self.new_label();
        let next = self.new_label();

        self.condition(b, Fall, Jump(b_false));
        let (no, yes) = (self.truth_constant(false), self.truth_constant(true));
        let t = self.compute(Op::Copy, yes, NONE, b);
        self.goto(next, b);
        self.label(b_false, b);
        self.copy(t, no, b);
        self.label(next, b);
        t
    }

    /// The label of `target`, or a new one if it is *fall*.
    pub(super) fn label_of(&mut self, target: Target) -> Label {
        match target {
            Jump(label) => label,
            Fall => self.new_label(),
        }
    }

    /// C's 1 and 0, or Pascal's `true` and `false`.
    fn truth_constant(&mut self, truth: bool) -> Operand {
        if self.conventions.rules.has_truth_values {
            self.pool.constant(Value::bool(truth))
        } else {
            Operand::small(truth.into())
        }
    }

    fn is_false_constant(&self, b: NodeId) -> bool {
        if self.ast[b].kind != Kind::Literal {
            return false;
        }
        let literal = &self.checked.found.literals[self.ast[b].data as usize];
        matches!(literal, Some(Literal::Scalar(value)) if !value.is_true())
    }
}
