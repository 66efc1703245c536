//! Expressions as values (Dragon book, sections 6.4 and 6.5.2).

use super::{Lowering, Task};
use crate::ast::{Kind, NodeId};
use crate::check::Literal;
use crate::ir::{Op, Operand};
use crate::symbols::SymbolId;
use crate::types::{BinaryOp, Scalar};

const NONE: Operand = Operand::NONE;

impl Lowering<'_> {
    /// The address of a leaf, which needs no code.
    #[inline]
    fn leaf(&mut self, node: NodeId) -> Option<Operand> {
        let leaf = &self.ast[node];
        match leaf.kind {
            Kind::Symbol => Some(Operand::symbol(SymbolId(leaf.data))),
            Kind::Literal => {
                self.checked.literals[leaf.data as usize].as_ref().map(|literal| match literal {
                    Literal::Scalar(value) => self.pool.constant(*value),
                    Literal::Text(bytes) => self.pool.text(bytes),
                })
            }
            _ => None,
        }
    }

    pub fn value(&mut self, mut node: NodeId) {
        // Going down the left side without a task for each step is the common case.
        while let Kind::Binary(_) = self.ast[node].kind {
            let [left, right] = self.ast.parts(node);
            self.then([Task::Value(right), Task::Finish { node, used: true }]);
            node = left;
        }
        let finish = Task::Finish { node, used: true };
        match self.ast[node].kind {
            Kind::Symbol | Kind::Literal => {
                let address = self.leaf(node);
                self.values.extend(address);
            }
            Kind::Unary(_) | Kind::Plus | Kind::Cast => {
                self.then([Task::Value(self.ast.parts::<1>(node)[0]), finish])
            }
            Kind::And | Kind::Or => {
                let if_false = self.label();
                self.then([Task::Branch(node, false, if_false), Task::Truth(node, if_false)]);
            }
            Kind::Conditional => {
                let ([condition, yes, no], otherwise, end) =
                    (self.ast.parts(node), self.label(), self.label());
                let arm = |is_first| Task::Arm { node, is_first };
                self.then([
                    Task::Goto(end, node),
                    Task::Label(otherwise, node),
                    Task::Value(no),
                    arm(false),
                    Task::Label(end, node),
                ]);
                self.then([Task::Branch(condition, false, otherwise), Task::Value(yes), arm(true)]);
            }
            Kind::Comma => {
                let [left, right] = self.ast.parts(node);
                self.then([Task::Effect(left), Task::Value(right)]);
            }
            Kind::Index => self.then([Task::Offset(node), finish]),
            Kind::Address => self.then([Task::Offset(self.ast.parts::<1>(node)[0]), finish]),
            _ => self.operation(node, true),
        }
    }

    pub fn effect(&mut self, node: NodeId) {
        match self.ast[node].kind {
            Kind::Empty | Kind::Symbol | Kind::Literal => {}
            Kind::Assign
            | Kind::Compound(_)
            | Kind::PreStep(_)
            | Kind::PostStep(_)
            | Kind::Call => self.operation(node, false),
            Kind::Comma => self.then(self.ast.parts::<2>(node).map(Task::Effect)),
            Kind::Cast if self.ast[node].ty == Scalar::Void => {
                self.then(self.ast.parts::<1>(node).map(Task::Effect))
            }
            Kind::Conditional if self.ast[node].ty == Scalar::Void => {
                let [condition, yes, no] = self.ast.parts(node);
                self.choose(node, condition, Task::Effect(yes), Some(Task::Effect(no)));
            }
            _ => self.then([Task::Value(node), Task::Discard]),
        }
    }

    /// An expression that changes something, and may or may not be wanted for its value.
    fn operation(&mut self, node: NodeId, used: bool) {
        self.tasks.push(Task::Finish { node, used });
        match self.ast[node].kind {
            Kind::Call => self.arguments(node),
            Kind::PreStep(_) | Kind::PostStep(_) => self.offset(self.ast.parts::<1>(node)[0]),
            _ => {
                let [target, value] = self.ast.parts(node);
                self.tasks.push(Task::Value(value));
                self.offset(target);
            }
        }
    }

    fn arguments(&mut self, call: NodeId) {
        let callee = self.ast.first(call);
        let function = SymbolId(self.ast[callee].data);
        let mut place = self.symbols.parameters(function).len();
        for argument in self.ast.children_reversed(call).take_while(|&child| child != callee) {
            if let Some(before) = place.checked_sub(1) {
                place = before;
                self.tasks.push(Task::Convert(
                    argument,
                    self.symbols[self.symbols.parameter(function, place)].ty,
                ));
            }
            self.tasks.push(Task::Value(argument));
        }
    }

    pub fn finish(&mut self, node: NodeId, used: bool) {
        let ty = self.ast[node].ty;
        let result = match self.ast[node].kind {
            Kind::Binary(op) => {
                let (op, a, b) = self.operands(node, op);
                self.compute(Op::Binary(op), a, b, node)
            }
            kind @ (Kind::Unary(_) | Kind::Plus) => {
                let (value, [operand]) = (self.pop(), self.ast.parts(node));
                let value = if ty == Scalar::Bool {
                    value
                } else {
                    self.widened(value, self.ast[operand].ty, ty, operand)
                };
                if let Kind::Unary(op) = kind {
                    self.compute(Op::Unary(op), value, NONE, node)
                } else {
                    value
                }
            }
            Kind::Cast => {
                let (value, [operand]) = (self.pop(), self.ast.parts(node));
                if self.ast[operand].ty == ty {
                    value
                } else {
                    self.compute(Op::Convert(ty), value, NONE, node)
                }
            }
            Kind::Index | Kind::Address => self.load(node),
            Kind::Assign | Kind::Compound(_) | Kind::PreStep(_) | Kind::PostStep(_) => {
                self.assignment(node, used)
            }
            Kind::Call => {
                let count = self.ast.children_reversed(node).count() - 1;
                return self.call(SymbolId(self.ast[self.ast.first(node)].data), count, used, node);
            }
            _ => return self.finish_statement(node),
        };
        if used {
            self.values.push(result);
        }
    }

    /// Pops the two operands of `node`, and brings them to one type.
    #[inline]
    pub fn operands(&mut self, node: NodeId, op: BinaryOp) -> (BinaryOp, Operand, Operand) {
        let ((b, a), [left, right]) = ((self.pop(), self.pop()), self.ast.parts(node));
        self.balance(op, (a, left), (b, right))
    }

    #[inline]
    pub fn balance(
        &mut self,
        op: BinaryOp,
        (a, left): (Operand, NodeId),
        (b, right): (Operand, NodeId),
    ) -> (BinaryOp, Operand, Operand) {
        let (left_type, right_type) = (self.ast[left].ty, self.ast[right].ty);
        if left_type == right_type
            && (left_type == Scalar::Int && op != BinaryOp::RealDivide || op.is_relation())
        {
            return (op, a, b);
        }
        let ty = match op.operand_type(left_type, right_type) {
            Scalar::Real if !self.checked.habits.is_c => Scalar::Double,
            ty => ty,
        };
        let a = self.widened(a, left_type, ty, left);
        let b = if op.is_shift() { b } else { self.widened(b, right_type, ty, right) };
        let has_types = self.checked.habits.declares_variables;
        self.real_division |= op == BinaryOp::RealDivide && !has_types;
        (if op == BinaryOp::RealDivide && has_types { BinaryOp::Divide } else { op }, a, b)
    }

    fn shows_conversions(&self, from: Scalar, to: Scalar) -> bool {
        from != to
            && from <= Scalar::Double
            && to <= Scalar::Double
            && (self.checked.habits.declares_variables || self.checked.implicit_types)
    }

    /// The book's `widen`: the value of `node` as an operand of type `to`.
    fn widened(&mut self, value: Operand, from: Scalar, to: Scalar, node: NodeId) -> Operand {
        // An integer constant, or a truth value, needs no instruction to be taken for a wider
        // integer.
        let is_implied =
            to.is_integer() && (value.is_constant() || from == Scalar::Bool && to == Scalar::Int);
        let to = match (from, to) {
            _ if is_implied || !self.shows_conversions(from, to) => return value,
            (Scalar::Real, _) => return value,
            // A cast to `float` must round, which `(float) n` beside a double-precision operand
            // does not.
            (Scalar::Float, Scalar::Real)
                if matches!(
                    self.ast[node].kind,
                    Kind::Cast | Kind::Conditional | Kind::Comma | Kind::Plus
                ) =>
            {
                Scalar::Double
            }
            (Scalar::Float, Scalar::Real) => return value,
            (_, Scalar::Real) => Scalar::Float,
            _ => to,
        };
        self.compute(Op::Convert(to), value, NONE, node)
    }

    /// The value of `node` as it is stored in a variable of type `to`. The store itself converts
    /// what this leaves.
    #[inline]
    pub fn assignable(
        &mut self,
        value: Operand,
        from: Scalar,
        to: Scalar,
        node: NodeId,
    ) -> Operand {
        if !self.shows_conversions(from, to) {
            return value;
        }
        let is_implied = from == Scalar::Real && to.is_floating()
            || from.is_integer()
                && to.is_integer()
                && (value.is_constant() || from == Scalar::Bool);
        if is_implied { value } else { self.compute(Op::Convert(to), value, NONE, node) }
    }

    pub fn arm(&mut self, node: NodeId, is_first: bool) {
        let [yes, no] = self.ast.parts(node);
        let (mut value, arm) = (self.pop(), if is_first { yes } else { no });
        // No store converts here, so every conversion is spelt out.
        let (from, to) = (self.ast[arm].ty, self.ast[node].ty);
        if self.shows_conversions(from, to) && (from, to) != (Scalar::Real, Scalar::Double) {
            value = self.compute(
                Op::Convert(if to == Scalar::Real { Scalar::Double } else { to }),
                value,
                NONE,
                arm,
            );
        }
        let result =
            if is_first { Operand::temporary(self.temporaries.next()) } else { self.pop() };
        self.emit(Op::Copy, result, value, NONE, arm);
        self.values.push(result);
    }
}
