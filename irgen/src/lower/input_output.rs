//! The statements `print`, `write`, `writeln` and `read`.
//!
//! One plain value has an instruction of its own, `print x` or `read x`. Anything else is a call of
//! the library.

use super::places::Access;
use super::{Lowering, NONE};
use crate::ast::{Kind, NodeId};
use crate::ir::{Op, Operand};
use crate::types::Type;

impl Lowering<'_> {
    /// S → print E1, E2, … En
    pub fn output(&mut self, node: NodeId) {
        let last_side_effect = self.ast.last_side_effect(node);
        let mut addresses = Vec::new();
        for item in self.ast.listed(node) {
            let may_change = last_side_effect.is_some_and(|effect| effect.0 > item.0);
            addresses.push(self.value_to_print(item, may_change));
        }
        match (self.ast[node].kind, &addresses[..]) {
            (Kind::Print, &[only]) => self.emit(Op::Print, NONE, only, NONE, node),
            (kind, _) => self.call_library(NONE, kind.name(), &addresses, node),
        }
    }

    fn value_to_print(&mut self, item: NodeId, may_change: bool) -> Operand {
        let value = self.value(item);

        // Pascal writes `TRUE` where C writes 1.
        let is_operation = matches!(self.ast[item].kind, Kind::Binary(_) | Kind::Unary(_));
        if is_operation && self.ast[item].ty == Type::BOOL {
            return self.convert(value, Type::BOOL, item);
        }
        // In `print i, i++` the first value must be taken before the second item changes it.
        let is_variable =
            value.as_symbol().is_some_and(|symbol| self.symbols[symbol].ty.is_scalar());
        if may_change && is_variable {
            return self.compute(Op::Copy, value, NONE, item);
        }
        value
    }

    /// S → read L1, L2, … Ln
    pub fn input(&mut self, node: NodeId) {
        for l in self.ast.listed(node) {
            // An array of `char` takes a whole word.
            if self.is_address(l) {
                let address = self.value(l);
                self.call_library(NONE, "readword", &[address], l);
                continue;
            }
            let place = self.place(l, Access::Contents);
            if place.is_variable() {
                self.emit(Op::Read, place.base, NONE, NONE, l);
            } else {
                let address = self.address(place, l);
                self.call_library(NONE, "read", &[address], l);
            }
        }
    }
}
