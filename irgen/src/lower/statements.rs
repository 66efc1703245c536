//! Statements (Dragon book, sections 6.6.3 and 6.8).

use super::{Lowering, Targets, Task};
use crate::ast::{Kind, NodeId};
use crate::check::Element;
use crate::ir::{Op, Operand};
use crate::symbols::{Storage, SymbolId};
use crate::types::{BinaryOp, Scalar};
use crate::value::Value;

const NONE: Operand = Operand::NONE;

/// Up to this many elements that an initialiser leaves out are zeroed one by one, and more by a
/// loop.
const FEW_ELEMENTS: u64 = 8;

impl Lowering<'_> {
    pub fn statement(&mut self, node: NodeId) {
        let ast = self.ast;
        let finish = Task::Finish { node, used: false };
        match ast[node].kind {
            Kind::Expression => self.effect(ast.parts::<1>(node)[0]),
            Kind::Block | Kind::Declaration => {
                self.tasks.extend(ast.children_reversed(node).map(Task::Statement))
            }
            Kind::Variable => self.variable(node),
            Kind::If => {
                let (condition, yes, no) = ast.branches(node);
                self.choose(node, condition, Task::Statement(yes), no.map(Task::Statement));
            }
            Kind::While => {
                let ([condition, body], top, exit) = (ast.parts(node), self.label(), self.label());
                self.then([Task::Goto(top, node), Task::Label(exit, node)]);
                self.body(body, exit, top);
                self.then([Task::Label(top, node), Task::Branch(condition, false, exit)]);
            }
            kind @ (Kind::Do | Kind::Repeat) => {
                let ([body, condition], top, next, exit) =
                    (ast.parts(node), self.label(), self.label(), self.label());
                self.then([
                    Task::Label(next, node),
                    Task::Branch(condition, kind == Kind::Do, top),
                    Task::Label(exit, node),
                ]);
                self.body(body, exit, next);
                self.jump(Op::Label, top, node);
            }
            Kind::For => {
                let ([opening, condition, step, body], top, next, exit) =
                    (ast.parts(node), self.label(), self.label(), self.label());
                self.then([
                    Task::Label(next, node),
                    Task::Effect(step),
                    Task::Goto(top, node),
                    Task::Label(exit, node),
                ]);
                self.body(body, exit, next);
                self.then([
                    Task::Statement(opening),
                    Task::Label(top, node),
                    Task::Branch(condition, false, exit),
                ]);
            }
            Kind::Count(_) => {
                let [_, first, last, _] = ast.parts(node);
                self.then([Task::Value(first), Task::Value(last), finish]);
            }
            Kind::Switch => self.then([Task::Value(ast.parts::<2>(node)[0]), finish]),
            Kind::Case | Kind::Default => self.jump(Op::Label, self.case_labels[&node], node),
            Kind::Break => self.jump(Op::Goto, self.targets[self.targets.len() - 1].exit, node),
            Kind::Continue => self.jump(Op::Goto, self.targets[self.targets.len() - 1].next, node),
            Kind::Return => match ast.children_reversed(node).next() {
                Some(value) if self.result == Scalar::Void => {
                    self.then([Task::Effect(value), finish])
                }
                Some(value) => {
                    self.then([Task::Value(value), Task::Convert(value, self.result), finish])
                }
                None => self.emit(Op::Return, NONE, NONE, NONE, node),
            },
            Kind::Print | Kind::Write | Kind::WriteLine => {
                self.tasks.push(finish);
                let changes = |&at: &u32| {
                    matches!(
                        ast[NodeId(at)].kind,
                        Kind::Assign
                            | Kind::Compound(_)
                            | Kind::PreStep(_)
                            | Kind::PostStep(_)
                            | Kind::Call
                    )
                };
                let last_change = (ast.first(node).0..node.0).rfind(changes);
                for item in ast.listed(node).into_iter().rev() {
                    self.then([
                        Task::Value(item),
                        Task::Shown { item, may_change: last_change > Some(item.0) },
                    ]);
                }
            }
            Kind::Read => ast
                .listed(node)
                .into_iter()
                .rev()
                .for_each(|target| self.then([Task::Offset(target), Task::Read(target)])),
            _ => {}
        }
    }

    fn body(&mut self, body: NodeId, exit: Operand, next: Operand) {
        self.then([Task::Enter(Targets { exit, next }), Task::Statement(body), Task::Leave]);
    }

    /// Values are printed as they were in their turn, so a variable that a later item `may_change`
    /// is copied.
    pub fn shown(&mut self, item: NodeId, may_change: bool) {
        let mut value = self.pop();
        let is_comparison = self.ast[item].ty == Scalar::Bool
            && matches!(self.ast[item].kind, Kind::Binary(_) | Kind::Unary(_));
        if is_comparison && !self.checked.habits.is_c {
            // Pascal writes `TRUE` where C writes 1.
            value = self.compute(Op::Convert(Scalar::Bool), value, NONE, item);
        } else if may_change
            && value.as_symbol().is_some_and(|symbol| self.symbols.dimensions(symbol).is_empty())
        {
            value = self.compute(Op::Copy, value, NONE, item);
        }
        self.values.push(value);
    }

    /// The values of a statement are on the stack.
    pub fn finish_statement(&mut self, node: NodeId) {
        match self.ast[node].kind {
            Kind::Variable => {
                let (value, variable) = (self.pop(), SymbolId(self.ast[self.ast.first(node)].data));
                self.emit(Op::Copy, Operand::symbol(variable), value, NONE, node);
            }
            Kind::Return => {
                let value = if self.result == Scalar::Void { NONE } else { self.pop() };
                self.emit(Op::Return, NONE, value, NONE, node);
            }
            Kind::Switch => self.switch(node),
            Kind::Count(step) => self.count(node, step),
            kind => match (kind, self.ast.listed(node).len()) {
                (Kind::Print, 1) => {
                    let value = self.pop();
                    self.emit(Op::Print, NONE, value, NONE, node);
                }
                (kind, count) => self.call_helper(kind.name(), count, node),
            },
        }
    }

    /// The tests come first, so that the cases stand in the order of the source and fall through.
    fn switch(&mut self, node: NodeId) {
        let (value, exit) = (self.pop(), self.label());
        let mut otherwise = exit;
        for &(case, constant) in self.checked.cases.get(&node).into_iter().flatten() {
            let label = self.label();
            self.case_labels.insert(case, label);
            let Some(constant) = constant else {
                otherwise = label;
                continue;
            };
            let is_character = self.ast[self.ast.parts::<1>(case)[0]].ty == Scalar::Char;
            let constant = if is_character {
                Value::Char(constant as i8)
            } else {
                i32::try_from(constant).map_or(Value::Long(constant), Value::Int)
            };
            let constant = self.pool.constant(constant);
            self.emit(Op::If(BinaryOp::Equal), label, value, constant, case);
        }
        self.jump(Op::Goto, otherwise, node);
        self.tasks.push(Task::Label(exit, node));
        self.body(
            self.ast.parts::<1>(node)[0],
            exit,
            self.targets.last().map_or(exit, |outer| outer.next),
        );
    }

    /// Pascal's `for`, whose last value is fixed before the loop starts.
    fn count(&mut self, node: NodeId, step: BinaryOp) {
        let ([name, _, bound, body], mut last, first) =
            (self.ast.parts(node), self.pop(), self.pop());
        let (counter, top, exit) =
            (Operand::symbol(SymbolId(self.ast[name].data)), self.label(), self.label());
        if last.as_symbol().is_some() {
            last = self.compute(Op::Copy, last, NONE, bound);
        }
        self.emit(Op::Copy, counter, first, NONE, name);
        self.jump(Op::Label, top, node);
        self.emit(
            Op::If(if step == BinaryOp::Add { BinaryOp::Greater } else { BinaryOp::Less }),
            exit,
            counter,
            last,
            bound,
        );
        self.then([
            Task::Statement(body),
            Task::Step(name, step),
            Task::Goto(top, node),
            Task::Label(exit, node),
        ]);
    }

    pub fn step(&mut self, name: NodeId, step: BinaryOp) {
        let counter = Operand::symbol(SymbolId(self.ast[name].data));
        let next = self.compute(Op::Binary(step), counter, Operand::small(1), name);
        self.emit(Op::Copy, counter, next, NONE, name);
    }

    fn variable(&mut self, node: NodeId) {
        let Some(initialiser) = self.ast.initialiser(node) else { return };
        let variable = SymbolId(self.ast[self.ast.first(node)].data);
        let ty = self.symbols[variable].ty;
        if self.symbols.dimensions(variable).is_empty() {
            return self.then([
                Task::Value(initialiser),
                Task::Convert(initialiser, ty),
                Task::Finish { node, used: false },
            ]);
        }
        let elements = &self.checked.elements[&variable];
        if self.symbols[variable].storage != Storage::Global {
            self.zero_others(variable, elements, node);
        }
        for &element in elements {
            if let Element::Byte(place, byte) = element {
                let byte = self.pool.constant(Value::Char(byte as i8));
                self.store_element(variable, place, byte, initialiser);
            }
        }
        for &element in elements.iter().rev() {
            if let Element::Value(place, value) = element {
                self.then([
                    Task::Value(value),
                    Task::Convert(value, ty),
                    Task::Element(variable, place, value),
                ]);
            }
        }
    }

    /// An initialiser sets the elements that it leaves out to zero.
    fn zero_others(&mut self, array: SymbolId, given: &[Element], node: NodeId) {
        let (count, width) = (self.symbols.elements(array, 0), self.symbols[array].ty.width());
        if count - given.len() as u64 <= FEW_ELEMENTS {
            let mut given = given.iter().map(|element| element.place()).peekable();
            for place in (0..count as u32).filter(|place| given.next_if_eq(place).is_none()) {
                self.store_element(array, place, Operand::small(0), node);
            }
            return;
        }
        let (offset, top) = (self.compute(Op::Copy, Operand::small(0), NONE, node), self.label());
        let end = self.pool.constant(Value::Int((count as u32 * width) as i32));
        self.jump(Op::Label, top, node);
        self.emit(Op::Store, Operand::symbol(array), offset, Operand::small(0), node);
        self.emit(Op::Binary(BinaryOp::Add), offset, offset, Operand::small(width as i32), node);
        self.emit(Op::If(BinaryOp::Less), top, offset, end, node);
    }
}
