//! Long chains of operators, such as `a + b + … + z`.
//!
//! The book's schemes translate the left operand by recursion, which would go as deep as the chain
//! is long. So a long chain is translated from its lowest operator up. Each scheme then finds its
//! left operand done. The code comes in the same order.

use super::Lowering;
use super::backpatching::Exits;
use super::conditions::Next;
use crate::ast::{Kind, NodeId};
use complab_tac::ir::Operand;

/// The left operand of the next operator in a chain.
#[derive(Default)]
pub(super) struct Done {
    value: Option<(NodeId, Operand)>,
    condition: Option<(NodeId, Exits)>,
}

impl Lowering<'_> {
    /// The address of `e`, if it is done. Otherwise this translates any chain below `e`.
    #[inline(never)]
    pub fn value_in_chain(&mut self, e: NodeId) -> Option<Operand> {
        if self.done.value.is_some() {
            let (_, address) = self.done.value.take_if(|&mut (node, _)| node == e)?;
            return Some(address);
        }
        let is_link = |link| matches!(self.ast[link].kind, Kind::Binary(_)) && !self.is_text(link);
        for link in self.ast.chain_below(e, is_link) {
            self.done.value = Some((link, self.value(link)));
        }
        None
    }

    /// The lists of the condition `b`, if it is done.
    #[inline]
    pub fn done_condition(&mut self, b: NodeId) -> Option<Exits> {
        let (_, exits) = self.done.condition.take_if(|&mut (node, _)| node == b)?;
        Some(exits)
    }

    /// Translates any chain of `&&` and `||` below `b`.
    #[inline(never)]
    pub fn condition_chain_below(&mut self, b: NodeId) {
        let is_link = |link| matches!(self.ast[link].kind, Kind::And | Kind::Or);
        let chain = self.ast.chain_below(b, is_link);
        // The journal shows the book's recursion, which begins with the highest operator.
        for &link in chain.iter().rev() {
            self.begin('B', link);
        }
        for (place, &link) in chain.iter().enumerate() {
            let parent = chain.get(place + 1).copied().unwrap_or(b);
            let next = if self.ast[parent].kind == Kind::Or { Next::False } else { Next::True };
            self.done.condition = Some((link, self.begun_condition(link, next)));
        }
    }
}
