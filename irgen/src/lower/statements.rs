//! Statements (Dragon book, figure 6.36 and section 6.8).
//!
//! The book passes a label `S.next` down to each statement, so that an inner one can jump straight
//! out. Here each statement ends with a label of its own, and labels that come to stand together
//! are merged afterwards.

use super::conditions::Target::{Fall, Jump};
use super::{Label, Lowering, NONE};
use crate::ast::{Kind, NodeId};
use crate::ir::Op;
use crate::operators::BinaryOp;
use crate::types::Type;
use complab_source::internal::with_growing_stack;

impl Lowering<'_> {
    /// Generates the code of a statement.
    pub fn statement(&mut self, node: NodeId) {
        with_growing_stack(|| match self.ast[node].kind {
            Kind::Expression => self.effect(self.ast.last_child(node)),
            Kind::Block | Kind::Declaration | Kind::Labelled => self.sequence(node),
            Kind::Variable => self.declarator(node),
            Kind::Variables => self.variables(node),
            Kind::Selection => self.selection(node),
            Kind::With => self.with_statement(node),
            Kind::If => match self.ast.branches(node) {
                (b, s1, None) => self.if_then(node, b, s1),
                (b, s1, Some(s2)) => self.if_then_else(node, b, s1, s2),
            },
            Kind::While => self.while_loop(node),
            Kind::Do | Kind::Repeat => self.do_loop(node),
            Kind::For => self.for_loop(node),
            Kind::Count(step) => self.counting_loop(node, step),
            Kind::Switch => self.switch(node),
            Kind::Case | Kind::Default => self.label(self.case_labels[&node], node),
            Kind::Label => {
                let label = self.label_named_by(node);
                self.label(label, node);
            }
            Kind::Goto => {
                let label = self.label_named_by(node);
                self.goto(label, node);
            }
            Kind::Break => self.goto(innermost(&self.break_labels), node),
            Kind::Continue => self.goto(innermost(&self.continue_labels), node),
            Kind::Return => self.return_statement(node),
            Kind::Print | Kind::Write | Kind::WriteLine => self.output(node),
            Kind::Read | Kind::ReadLine => self.input(node),
            // An empty statement, a prototype and a type have no code.
            _ => {}
        });
    }

    /// S → S1 S2 … Sn
    fn sequence(&mut self, node: NodeId) {
        for statement in self.ast.children(node) {
            self.statement(statement);
        }
    }

    /// The label of `id :` or of `goto id`. Whichever comes first makes it.
    fn label_named_by(&mut self, node: NodeId) -> Label {
        let name = self.ast[self.ast.last_child(node)].data;
        if let Some(&label) = self.goto_labels.get(&name) {
            return label;
        }
        let label = self.new_label();
        self.goto_labels.insert(name, label);
        label
    }

    /// S → if ( B ) S1
    ///
    /// ```text
    ///           B.code         if false, goto next
    ///           S1.code
    ///   next:
    /// ```
    fn if_then(&mut self, node: NodeId, b: NodeId, s1: NodeId) {
        let next = self.new_label();

        self.condition(b, Fall, Jump(next));
        self.statement(s1);
        self.label(next, node);
    }

    /// S → if ( B ) S1 else S2
    ///
    /// ```text
    ///           B.code         if false, goto b_false
    ///           S1.code
    ///           goto next
    ///   b_false:
    ///           S2.code
    ///   next:
    /// ```
    fn if_then_else(&mut self, node: NodeId, b: NodeId, s1: NodeId, s2: NodeId) {
        let b_false = self.new_label();
        let next = self.new_label();

        self.condition(b, Fall, Jump(b_false));
        self.statement(s1);
        self.goto(next, node);
        self.label(b_false, node);
        self.statement(s2);
        self.label(next, node);
    }

    /// S → while ( B ) S1
    ///
    /// ```text
    ///   begin:  B.code         if false, goto next
    ///           S1.code
    ///           goto begin
    ///   next:
    /// ```
    fn while_loop(&mut self, node: NodeId) {
        let [b, s1] = self.ast.parts(node);
        let begin = self.new_label();
        let next = self.new_label();

        self.label(begin, node);
        self.condition(b, Fall, Jump(next));
        self.loop_body(s1, next, begin);
        self.goto(begin, node);
        self.label(next, node);
    }

    /// S → do S1 while ( B ), and Pascal's S → repeat S1 until B
    ///
    /// ```text
    ///   begin:  S1.code
    ///   test:   B.code         if true (for `until`: if false), goto begin
    ///   next:
    /// ```
    fn do_loop(&mut self, node: NodeId) {
        let [s1, b] = self.ast.parts(node);
        let begin = self.new_label();
        let test = self.new_label();
        let next = self.new_label();

        self.label(begin, node);
        self.loop_body(s1, next, test);
        self.label(test, node);
        if self.ast[node].kind == Kind::Repeat {
            self.condition(b, Fall, Jump(begin));
        } else {
            self.condition(b, Jump(begin), Fall);
        }
        self.label(next, node);
    }

    /// S → for ( S1 ; B ; E ) S2
    ///
    /// ```text
    ///           S1.code
    ///   begin:  B.code         if false, goto next
    ///           S2.code
    ///   step:   E.code
    ///           goto begin
    ///   next:
    /// ```
    fn for_loop(&mut self, node: NodeId) {
        let [s1, b, e, s2] = self.ast.parts(node);
        let begin = self.new_label();
        let step = self.new_label();
        let next = self.new_label();

        self.statement(s1);
        self.label(begin, node);
        self.condition(b, Fall, Jump(next));
        self.loop_body(s2, next, step);
        self.label(step, node);
        self.effect(e);
        self.goto(begin, node);
        self.label(next, node);
    }

    /// The body of a loop, in which `break` and `continue` go to these labels.
    pub(super) fn loop_body(&mut self, body: NodeId, on_break: Label, on_continue: Label) {
        self.break_labels.push(on_break);
        self.continue_labels.push(on_continue);
        self.statement(body);
        self.break_labels.pop();
        self.continue_labels.pop();
    }

    /// S → switch ( E ) { case V1 : S1 … default : Sn }
    ///
    /// ```text
    ///           E.code
    ///           if E.addr == V1 goto L1
    ///           …
    ///           goto Ln        or `goto next`, if there is no default
    ///   L1:     S1.code
    ///           …
    ///   Ln:     Sn.code
    ///   next:
    /// ```
    ///
    /// The book's figure 6.49 has the tests last, because its compiler makes one pass. Here the
    /// checker has found the cases already, so the tests can come first. As in C, one case falls
    /// through into the next unless it has a `break`.
    fn switch(&mut self, node: NodeId) {
        let [e, body] = self.ast.parts(node);
        let next = self.new_label();

        let value = self.value(e);
        let mut default = next;
        for &(case, constant) in self.checked.found.cases.get(&node).into_iter().flatten() {
            let label = self.new_label();
            self.case_labels.insert(case, label);
            match constant {
                Some(constant) => {
                    let v = self.pool.constant(constant);
                    self.emit(Op::If(BinaryOp::Equal), label, value, v, case);
                }
                None => default = label,
            }
        }
        self.goto(default, node);

        self.break_labels.push(next);
        self.statement(body);
        self.break_labels.pop();
        self.label(next, node);
    }

    /// S → return E
    ///
    /// ```text
    ///           E.code
    ///           return E.addr
    /// ```
    fn return_statement(&mut self, node: NodeId) {
        if self.function.is_some_and(|function| self.checked.found.routines.contains_key(&function))
        {
            return self.leave_routine(self.ast.children(node).pop(), node);
        }
        let mut result = NONE;
        if let Some(e) = self.ast.children_reversed(node).next() {
            match self.function.map_or(Type::ANY, |function| self.symbols.result_type(function)) {
                Type::VOID => self.effect(e),
                ty => result = self.value_to_store(e, ty),
            }
        }
        self.emit(Op::Return, NONE, result, NONE, node);
    }
}

pub(super) fn innermost(labels: &[Label]) -> Label {
    *labels.last().expect("the checker refuses a `break` or `continue` that has nowhere to go")
}
