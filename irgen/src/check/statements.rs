//! Statements, walked with a stack of tasks.

use super::{Checker, WithMessage};
use crate::ast::{Kind, NodeId};
use crate::types::Scalar;
use complab_source::Code;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
enum Task {
    Statement(NodeId),
    /// The statement that an `if` or a loop governs.
    Body(NodeId),
    Condition(NodeId),
    LeaveScope,
    LeaveLoop,
    LeaveSwitch,
}

#[derive(Default)]
struct Walk {
    tasks: Vec<Task>,
    loops: u32,
    /// Each open `switch`, with the labels that it has so far.
    switches: Vec<(NodeId, FxHashMap<Option<i64>, NodeId>)>,
}

impl Checker<'_> {
    pub fn program(&mut self) {
        let statements = self.program.ast.children(self.program.ast.root());
        for &statement in &statements {
            if self.program.ast[statement].kind == Kind::Function {
                self.announce(statement);
            }
        }
        let mut walk = Walk::default();
        for statement in statements {
            self.program.ast.prefetch(statement);
            walk.tasks.push(Task::Statement(statement));
            while let Some(task) = walk.tasks.pop() {
                match task {
                    Task::Statement(node) => self.statement(node, &mut walk),
                    Task::Body(node) => self.body(node, &mut walk),
                    Task::Condition(node) => self.condition(node),
                    Task::LeaveScope => self.scopes.leave(),
                    Task::LeaveLoop => walk.loops -= 1,
                    Task::LeaveSwitch => drop(walk.switches.pop()),
                }
            }
        }
    }

    fn body(&mut self, node: NodeId, walk: &mut Walk) {
        if matches!(self.program.ast[node].kind, Kind::Declaration | Kind::Case | Kind::Default) {
            self.report(Code::Misplaced, node, |_, blank| {
                blank.with_message("this cannot be the whole body").help("put it in braces")
            });
        }
        self.statement(node, walk);
    }

    fn condition(&mut self, node: NodeId) {
        let ast = &self.program.ast;
        if ast[node].kind == Kind::Assign && ast[ast.parts::<1>(node)[0]].kind == Kind::Literal {
            self.report(Code::Suspicious, node, |_, blank| {
                blank.with_message("this condition is an assignment").help("`==` compares")
            });
        }
        if self.program.ast[node].kind != Kind::Empty {
            self.value(node);
        }
    }

    fn statement(&mut self, node: NodeId, walk: &mut Walk) {
        let ast = &self.program.ast;
        let tasks = &mut walk.tasks;
        match ast[node].kind {
            Kind::Expression => self.effect(ast.parts::<1>(node)[0]),
            Kind::Declaration => self.declaration(node),
            Kind::Block => {
                tasks.push(Task::LeaveScope);
                tasks.extend(ast.children_reversed(node).map(Task::Statement));
                self.scopes.enter();
            }
            Kind::Function => {
                tasks.push(Task::LeaveScope);
                tasks.extend(ast.children_reversed(ast.parts::<1>(node)[0]).map(Task::Statement));
                self.enter_function(node);
            }
            Kind::If => {
                let (condition, yes, no) = ast.branches(node);
                tasks.extend(no.into_iter().chain([yes]).map(Task::Body));
                self.condition(condition);
            }
            Kind::While => {
                let [condition, body] = ast.parts(node);
                tasks.extend([Task::LeaveLoop, Task::Body(body), Task::Condition(condition)]);
                walk.loops += 1;
            }
            Kind::Do | Kind::Repeat => {
                let [body, condition] = ast.parts(node);
                tasks.extend([Task::Condition(condition), Task::LeaveLoop, Task::Body(body)]);
                walk.loops += 1;
            }
            Kind::For => {
                let [opening, condition, step, body] = ast.parts(node);
                self.scopes.enter();
                self.statement(opening, walk);
                self.condition(condition);
                self.effect(step);
                walk.tasks.extend([Task::LeaveScope, Task::LeaveLoop, Task::Body(body)]);
                walk.loops += 1;
            }
            Kind::Count(_) => {
                let [counter, first, last, body] = ast.parts(node);
                tasks.extend([Task::LeaveLoop, Task::Body(body)]);
                walk.loops += 1;
                let counter = self.expression(counter);
                if self.target(counter).is_floating() {
                    self.report_error(
                        Code::Type,
                        counter.node,
                        "a `for` counts with a whole number",
                    );
                }
                for bound in [first, last] {
                    self.integer_value(bound, "`for`");
                }
            }
            Kind::Switch => {
                let [value, body] = ast.parts(node);
                tasks.extend([Task::LeaveSwitch, Task::Statement(body)]);
                walk.switches.push((node, FxHashMap::default()));
                self.integer_value(value, "`switch`");
            }
            Kind::Case | Kind::Default => self.label(node, walk),
            Kind::Break if walk.loops == 0 && walk.switches.is_empty() => {
                self.report_error(Code::Misplaced, node, "`break` is outside any loop or `switch`");
            }
            Kind::Continue if walk.loops == 0 => {
                self.report_error(Code::Misplaced, node, "`continue` is outside any loop");
            }
            Kind::Return => self.return_statement(node),
            kind @ (Kind::Print | Kind::Write | Kind::WriteLine | Kind::Read) => {
                for item in ast.listed(node) {
                    let fact = self.expression(item);
                    if kind == Kind::Read { self.readable(fact) } else { self.printable(fact) }
                }
            }
            _ => {}
        }
    }

    /// Checks an expression that is there for its effect.
    fn effect(&mut self, node: NodeId) {
        if self.program.ast[node].kind != Kind::Empty {
            let fact = self.expression(node);
            if fact.ty != Scalar::Void || self.program.ast[node].kind == Kind::Symbol {
                self.printable(fact);
            }
        }
    }

    fn label(&mut self, node: NodeId, walk: &mut Walk) {
        let value = self.program.ast.children_reversed(node).next();
        let value = match value.map(|value| self.constant_integer(value, "a `case`")) {
            Some(None) => return,
            value => value.flatten(),
        };
        let Some((switch, labels)) = walk.switches.last_mut() else {
            self.report_error(Code::Misplaced, node, "this label is outside any `switch`");
            return;
        };
        if let Some(earlier) = labels.insert(value, node) {
            self.report(Code::Redeclared, node, |checker, blank| {
                blank
                    .with_message("the `switch` has this label twice")
                    .related(checker.span(earlier), "the first time")
            });
        }
        self.program.cases.entry(*switch).or_default().push((node, value));
    }

    fn return_statement(&mut self, node: NodeId) {
        let result =
            self.scopes.function.map_or(Scalar::Any, |function| self.program.symbols[function].ty);
        let value = self.program.ast.children_reversed(node).next();
        match (value, result) {
            (Some(value), Scalar::Void) => {
                if !matches!(self.expression(value).ty, Scalar::Void | Scalar::Error) {
                    // `void main() { return 0; }` is common in lab work, and C compilers let it
                    // pass.
                    self.report_error(
                        Code::Suspicious,
                        value,
                        "the function is `void`, so this value is dropped",
                    );
                }
            }
            (Some(value), _) => {
                let fact = self.value(value);
                self.check_conversion(fact, result);
            }
            (None, Scalar::Void | Scalar::Any | Scalar::Error) => {}
            (None, _) => {
                self.report_error(
                    Code::Suspicious,
                    node,
                    &format!("the function should return `{}`", result.name()),
                );
            }
        }
    }
}
