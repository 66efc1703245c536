//! `for`, `case` and `with`.

use crate::ast::{Kind, NodeId};
use crate::ir::{Op, Operand};
use crate::lower::conditions::Target::{self, Fall};
use crate::lower::expressions::Wanted;
use crate::lower::places::Access;
use crate::lower::{Label, Lowering, NONE};
use crate::operators::BinaryOp;

impl Lowering<'_> {
    /// S → for id := E1 to E2 do S1. With `downto`, the tests and the `+` are turned round.
    ///
    /// ```text
    ///           E1.code
    ///           E2.code
    ///           if E1.addr > E2.addr goto next
    ///           id = E1.addr
    ///   begin:  S1.code
    ///   step:   if id >= E2.addr goto next
    ///           t = id + 1
    ///           id = t
    ///           goto begin
    ///   next:
    /// ```
    ///
    /// The counter never goes past the last value, which may be the last of its type.
    pub fn counting_loop(&mut self, node: NodeId, op: BinaryOp) {
        let [id, e1, e2, s1] = self.ast.parts(node);
        let (is_past, is_at_end) = if op == BinaryOp::Add {
            (BinaryOp::Greater, BinaryOp::GreaterOrEqual)
        } else {
            (BinaryOp::Less, BinaryOp::LessOrEqual)
        };
        let begin = self.new_label();
        let step = self.new_label();
        let next = self.new_label();

        let first = self.value(e1);
        let mut last = self.value(e2);
        // The last value is fixed before the loop starts, even if the body assigns to its variable.
        if last.as_symbol().is_some() {
            last = self.compute(Op::Copy, last, NONE, e2);
        }
        let constants = self.pool.value(first).zip(self.pool.value(last));
        if constants.is_none_or(|(a, b)| Op::If(is_past).is_taken(a, b) != Ok(false)) {
            self.emit(Op::If(is_past), next, first, last, e2);
        }
        let counter = self.place(id, Access::Contents);
        let first = self.convert_for_place(first, self.ast[e1].ty, counter, Wanted::EffectOnly, e1);
        self.store(counter, first, id);
        self.label(begin, node);
        self.loop_body(s1, next, step);
        self.label(step, node);
        let value = self.load(counter, id);
        self.emit(Op::If(is_at_end), next, value, last, e2);
        let t = self.compute(Op::Binary(op), value, Operand::small(1), id);
        let t = self.convert_for_place(t, counter.ty.promoted(), counter, Wanted::EffectOnly, id);
        self.store(counter, t, id);
        self.goto(begin, node);
        self.label(next, node);
    }

    /// S → case E of V1 : S1 ; … else Sn end
    ///
    /// ```text
    ///           E.code
    ///           if E.addr == V1 goto L1
    ///           …
    ///           Sn.code
    ///           goto next
    ///   L1:     S1.code
    ///           goto next
    ///           …
    ///   next:
    /// ```
    pub fn selection(&mut self, node: NodeId) {
        let parts = self.ast.children(node);
        let next = self.new_label();

        let value = self.value(parts[0]);
        let mut arms = Vec::new();
        for &arm in &parts[1..] {
            if self.ast[arm].kind != Kind::Arm {
                self.statement(arm);
                continue;
            }
            let (label, mut choices) = (self.new_label(), self.ast.children(arm));
            arms.extend(choices.pop().map(|statement| (label, statement)));
            self.jump_if_among(value, &choices, label);
        }
        for (label, statement) in arms {
            self.goto(next, node);
            self.label(label, statement);
            self.statement(statement);
        }
        self.label(next, node);
    }

    /// Jumps to `label` if `value` is one of the values or lies in one of the ranges.
    fn jump_if_among(&mut self, value: Operand, choices: &[NodeId], label: Label) {
        for &choice in choices {
            if self.ast[choice].kind != Kind::Range {
                let constant = self.value(choice);
                self.emit(Op::If(BinaryOp::Equal), label, value, constant, choice);
                continue;
            }
            let ([first, last], below) =
                (self.ast.parts(choice).map(|end| self.value(end)), self.new_label());
            self.emit(Op::If(BinaryOp::Less), below, value, first, choice);
            self.emit(Op::If(BinaryOp::LessOrEqual), label, value, last, choice);
            self.label(below, choice);
        }
    }

    /// B → E in \[ V1, V2, … \]
    pub(in crate::lower) fn membership(&mut self, b: NodeId, b_true: Target, b_false: Target) {
        let (parts, on_true) = (self.ast.children(b), self.label_of(b_true));

        let value = self.value(parts[0]);
        self.jump_if_among(value, &parts[1..], on_true);
        if let Target::Jump(on_false) = b_false {
            self.goto(on_false, b);
        }
        if let Fall = b_true {
            self.label(on_true, b);
        }
    }

    /// S → with L do S1. The address of L is computed once, and its fields are reached through
    /// that.
    pub fn with_statement(&mut self, node: NodeId) {
        for part in self.ast.children(node) {
            let Some(&pointer) = self.checked.found.with_pointers.get(&part) else {
                return self.statement(part);
            };
            let place = self.place(part, Access::Contents);
            let address = self.address(place, part);
            self.copy(Operand::symbol(pointer), address, part);
        }
    }
}
