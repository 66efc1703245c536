//! Jumping code for boolean expressions (Dragon book, section 6.7.2 and figure 6.43).
//!
//! A condition B computes no value. Its code takes a jump of `B.truelist` if B holds, and one of
//! `B.falselist` if not.
//!
//! With [`Jumps::FallThrough`], there is no jump to the code that comes next (section 6.6.5). So a
//! condition is told which outcome that code is for.

use super::backpatching::{Exits, List, Test};
use super::{Jumps, Lowering, NONE};
use crate::ast::{Kind, NodeId};
use crate::check::Literal;
use complab_source::internal::with_growing_stack;
use complab_tac::ir::{Op, Operand};
use complab_tac::operators::{BinaryOp, UnaryOp};
use complab_tac::value::Value;

/// The outcome of a condition whose code comes next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Next {
    True,
    False,
}

impl Lowering<'_> {
    /// Generates the jumping code of `b`.
    pub(super) fn condition(&mut self, b: NodeId, next: Next) -> Exits {
        if let Some(exits) = self.done_condition(b) {
            return exits;
        }
        self.begin('B', b);
        if !self.ast.is_small(b) {
            self.condition_chain_below(b);
        }
        self.begun_condition(b, next)
    }

    /// The same, when `b` is open in the journal already.
    pub(super) fn begun_condition(&mut self, b: NodeId, next: Next) -> Exits {
        let mut exits = with_growing_stack(|| match self.ast[b].kind {
            Kind::Or => self.or(b, next),
            Kind::And => self.and(b, next),
            Kind::Unary(UnaryOp::Not) => self.not(b, next),
            Kind::Binary(rel) if rel.is_relation() => self.relation(b, rel, next),
            Kind::In => self.membership(b, next),
            // B → true and B → false
            Kind::Literal if self.is_false_constant(b) => {
                Exits { truelist: List::default(), falselist: self.exit(Next::False, next, b) }
            }
            Kind::Literal => {
                Exits { truelist: self.exit(Next::True, next, b), falselist: List::default() }
            }
            // The missing test of `for (;;)` has no code.
            Kind::Empty => Exits::default(),
            // B → E, which holds if E is not zero.
            _ => {
                let value = self.value(b);
                self.test((Op::IfTrue, value, NONE), next, b)
            }
        });
        self.end(&mut [("truelist", &mut exits.truelist), ("falselist", &mut exits.falselist)]);
        exits
    }

    /// B → B1 || M B2. If B1 is true, B2 is not evaluated.
    fn or(&mut self, b: NodeId, next: Next) -> Exits {
        let [left, right] = self.ast.parts(b);

        let b1 = self.condition(left, Next::False);
        let m = self.marker_for(&b1.falselist, b);
        let b2 = self.condition(right, next);

        self.backpatch(b1.falselist, m);
        Exits { truelist: self.merge(b1.truelist, b2.truelist), falselist: b2.falselist }
    }

    /// B → B1 && M B2. If B1 is false, B2 is not evaluated.
    fn and(&mut self, b: NodeId, next: Next) -> Exits {
        let [left, right] = self.ast.parts(b);

        let b1 = self.condition(left, Next::True);
        let m = self.marker_for(&b1.truelist, b);
        let b2 = self.condition(right, next);

        self.backpatch(b1.truelist, m);
        Exits { truelist: b2.truelist, falselist: self.merge(b1.falselist, b2.falselist) }
    }

    /// B → ! B1 needs no code. The two lists change places.
    fn not(&mut self, b: NodeId, next: Next) -> Exits {
        let opposite = if next == Next::True { Next::False } else { Next::True };
        let b1 = self.condition(self.ast.last_child(b), opposite);
        Exits { truelist: b1.falselist, falselist: b1.truelist }
    }

    /// B → E1 rel E2
    ///
    /// ```text
    ///           E1.code
    ///           E2.code
    ///           if E1.addr rel E2.addr goto _        B.truelist
    ///           goto _                               B.falselist
    /// ```
    fn relation(&mut self, b: NodeId, rel: BinaryOp, next: Next) -> Exits {
        let [e1, e2] = self.ast.parts(b);
        let (left, right) = self.operands(e1, e2);
        let (_, left, right) = self.widen_to_common_type(rel, (left, e1), (right, e2));

        // With a NaN, `a < b` and `a >= b` are both false. So such a test is negated by `ifFalse`.
        let is_ordering = !matches!(rel, BinaryOp::Equal | BinaryOp::NotEqual);
        let may_be_nan = self.ast[e1].ty.is_floating() || self.ast[e2].ty.is_floating();
        let op = if is_ordering && may_be_nan { Op::IfFloat(rel) } else { Op::If(rel) };
        self.test((op, left, right), next, b)
    }

    /// The jumps of a test.
    pub(super) fn test(&mut self, (op, x, y): Test, next: Next, b: NodeId) -> Exits {
        if self.falls_through(Next::True, next) {
            // The book writes `ifFalse x > y`. For whole numbers, `if x <= y` says the same.
            let opposite = op.negated().expect("a test is a branch");
            return Exits {
                truelist: List::default(),
                falselist: self.branch((opposite, x, y), b),
            };
        }
        let truelist = self.branch((op, x, y), b);
        let falselist = self.exit(Next::False, next, b);
        Exits { truelist, falselist }
    }

    /// `goto _` for an outcome, unless that can fall through.
    pub(super) fn exit(&mut self, outcome: Next, next: Next, b: NodeId) -> List {
        if self.falls_through(outcome, next) { List::default() } else { self.goto(b) }
    }

    fn falls_through(&self, outcome: Next, next: Next) -> bool {
        self.jumps == Jumps::FallThrough && outcome == next
    }

    /// The value of a condition, as in `x = a && b` (section 6.6.6).
    ///
    /// ```text
    ///           B.code
    ///   M1:     t = 1
    ///           goto M3
    ///   M2:     t = 0
    ///   M3:
    /// ```
    pub fn value_of_condition(&mut self, b: NodeId) -> Operand {
        let (no, yes) = (self.truth_constant(false), self.truth_constant(true));
        self.choice(
            b,
            b,
            |this| this.compute(Op::Copy, yes, NONE, b),
            |this, t| this.copy(t, no, b),
        )
    }

    /// An expression `e` with two arms, of which the condition `b` picks one. The first arm makes
    /// the temporary for the result, and the second assigns it too.
    pub(super) fn choice(
        &mut self,
        e: NodeId,
        b: NodeId,
        first_arm: impl FnOnce(&mut Self) -> Operand,
        second_arm: impl FnOnce(&mut Self, Operand),
    ) -> Operand {
        self.begin('E', e);
        let b = self.condition(b, Next::True);
        let m1 = self.marker_for(&b.truelist, e);
        let t = first_arm(self);
        let n = self.marker_n(e);
        let m2 = self.marker(e);
        second_arm(self, t);
        let m3 = self.marker(e);

        self.backpatch(b.truelist, m1);
        self.backpatch(b.falselist, m2);
        self.backpatch(n, m3);
        self.end(&mut []);
        t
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
        let literal = &self.found.literals[self.ast[b].data as usize];
        matches!(literal, Some(Literal::Scalar(value)) if !value.is_true())
    }
}
