//! Jumping code for conditions, with fall-through (Dragon book, section 6.6.5).

use super::{Label, Lowering, Task};
use crate::ast::{Kind, NodeId};
use crate::check::Literal;
use crate::ir::{Op, Operand};
use crate::types::{BinaryOp, UnaryOp};

const NONE: Operand = Operand::NONE;

impl Lowering<'_> {
    /// Jumps to `label` if the truth of `node` is `sense`, and falls through if not.
    pub fn branch(&mut self, node: NodeId, sense: bool, label: Label) {
        match self.ast[node].kind {
            Kind::Unary(UnaryOp::Not) => {
                self.then([Task::Branch(self.ast.parts::<1>(node)[0], !sense, label)])
            }
            kind @ (Kind::And | Kind::Or) => {
                let [left, right] = self.ast.parts(node);
                // The left operand decides alone when it is false for `&&`, or true for `||`.
                let deciding = kind == Kind::Or;
                let decided = if deciding == sense { label } else { self.label() };
                self.tasks.extend((decided != label).then_some(Task::Label(decided, node)));
                self.then([
                    Task::Branch(left, deciding, decided),
                    Task::Branch(right, sense, label),
                ]);
            }
            Kind::Binary(relation) if relation.is_relation() => {
                let [left, right] = self.ast.parts(node);
                self.then([Task::Value(left), Task::Value(right), Task::Test(node, sense, label)]);
            }
            Kind::Empty | Kind::Literal => {
                let literal = (self.ast[node].kind == Kind::Literal)
                    .then(|| &self.checked.literals[self.ast[node].data as usize]);
                let is_false = matches!(literal, Some(Some(Literal::Scalar(value))) if value.is_true() == Ok(false));
                if is_false != sense {
                    self.jump(Op::Goto, label, node);
                }
            }
            _ => self.then([Task::Value(node), Task::Test(node, sense, label)]),
        }
    }

    pub fn test(&mut self, node: NodeId, sense: bool, label: Label) {
        let (op, a, b) = match self.ast[node].kind {
            Kind::Binary(relation) if relation.is_relation() => {
                let is_ordering = !matches!(relation, BinaryOp::Equal | BinaryOp::NotEqual);
                let may_be_nan = is_ordering
                    && self
                        .ast
                        .parts::<2>(node)
                        .iter()
                        .any(|&side| self.ast[side].ty.is_floating());
                let (_, a, b) = self.operands(node, relation);
                (if may_be_nan { Op::IfFloat(relation) } else { Op::If(relation) }, a, b)
            }
            _ => (Op::IfTrue, self.pop(), NONE),
        };
        self.emit(op.negated().filter(|_| !sense).unwrap_or(op), label, a, b, node);
    }

    pub fn truth(&mut self, node: NodeId, if_false: Label) {
        let end = self.label();
        let [no, yes] = [false, true].map(|truth| match self.checked.habits.is_c {
            true => Operand::small(truth.into()),
            false => self.pool.constant(crate::value::Value::Bool(truth)),
        });
        let result = self.compute(Op::Copy, yes, NONE, node);
        self.jump(Op::Goto, end, node);
        self.jump(Op::Label, if_false, node);
        self.emit(Op::Copy, result, no, NONE, node);
        self.jump(Op::Label, end, node);
        self.values.push(result);
    }

    /// `if`, with or without `else`.
    pub fn choose(&mut self, node: NodeId, condition: NodeId, yes: Task, no: Option<Task>) {
        let otherwise = self.label();
        match no {
            Some(no) => {
                let end = self.label();
                self.then([
                    yes,
                    Task::Goto(end, node),
                    Task::Label(otherwise, node),
                    no,
                    Task::Label(end, node),
                ]);
            }
            None => self.then([yes, Task::Label(otherwise, node)]),
        }
        self.branch(condition, false, otherwise);
    }
}
