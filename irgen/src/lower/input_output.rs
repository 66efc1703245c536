//! The statements `print`, `write`, `writeln` and `read`.
//!
//! One plain value has an instruction of its own, `print x` or `read x`. Anything else is a call of
//! the library.

use super::{Lowering, NONE};
use crate::ast::{Kind, NodeId};
use crate::ir::{Op, Operand};
use crate::types::Scalar;

impl Lowering<'_> {
    /// S → print E1, E2, … En
    pub fn output(&mut self, node: NodeId) {
        let last_side_effect = self.last_side_effect(node);
        let mut addresses = Vec::new();
        for item in self.ast.listed(node) {
            let may_change = last_side_effect.is_some_and(|effect| effect.0 > item.0);
            addresses.push(self.value_to_print(item, may_change));
        }
        match (self.ast[node].kind, &addresses[..]) {
            (Kind::Print, &[only]) => self.emit(Op::Print, NONE, only, NONE, node),
            (kind, _) => self.call_library(kind.name(), &addresses, node),
        }
    }

    fn value_to_print(&mut self, item: NodeId, may_change: bool) -> Operand {
        let value = self.value(item);

        // Pascal writes `TRUE` where C writes 1.
        let is_operation = matches!(self.ast[item].kind, Kind::Binary(_) | Kind::Unary(_));
        if is_operation && self.ast[item].ty == Scalar::Bool && !self.checked.conventions.is_c {
            return self.compute(Op::Convert(Scalar::Bool), value, NONE, item);
        }
        // In `print i, i++` the first value must be taken before the second item changes it.
        let is_variable =
            value.as_symbol().is_some_and(|symbol| self.symbols.dimensions(symbol).is_empty());
        if may_change && is_variable {
            return self.compute(Op::Copy, value, NONE, item);
        }
        value
    }

    /// The last assignment or call inside `node`. The nodes stand in the order of evaluation.
    fn last_side_effect(&self, node: NodeId) -> Option<NodeId> {
        let inside = (self.ast.first(node).0..node.0).map(NodeId);
        inside.rev().find(|&inner| {
            matches!(
                self.ast[inner].kind,
                Kind::Assign
                    | Kind::Compound(_)
                    | Kind::PreStep(_)
                    | Kind::PostStep(_)
                    | Kind::Call
            )
        })
    }

    /// S → read L1, L2, … Ln
    pub fn input(&mut self, node: NodeId) {
        for l in self.ast.listed(node) {
            let place = self.place(l);
            let is_array = self.is_array(place);
            if place.offset.is_none() && !is_array {
                self.emit(Op::Read, place.name(), NONE, NONE, l);
                continue;
            }
            let address = match place.offset {
                Some(offset) => self.compute(Op::Address, place.name(), offset, l),
                None => place.name(),
            };
            // An array of `char` takes a whole word.
            self.call_library(if is_array { "readword" } else { "read" }, &[address], l);
        }
    }
}
