//! How deep a tree is.
//!
//! The stages call themselves once for each level of the tree, and each call takes memory. A long
//! sum is flat in the source, but its tree leans to the left:
//!
//! ```text
//!                       +
//!                      ╱ ╲
//!   a + b + c + d     +   d
//!                    ╱ ╲
//!                   +   c
//!                  ╱ ╲
//!                 a   b
//! ```
//!
//! Such operators are a *chain*. The stages go up a chain in a loop, so it is not nesting.

use super::{Ast, Kind, NodeId};

impl Kind {
    /// Comparisons are left out, as Pascal's checker may regroup what is below them.
    pub fn can_chain(self) -> bool {
        match self {
            Kind::Binary(op) => !op.is_relation(),
            kind => matches!(kind, Kind::And | Kind::Or | Kind::Comma),
        }
    }
}

impl Ast {
    /// Whether a walk of a subtree needs so little stack that it need not check for more.
    #[inline]
    pub fn is_small(&self, id: NodeId) -> bool {
        self.size(id) <= 16
    }

    /// The operators down the left side of `top`, from the lowest up. The chain ends above a small
    /// subtree, or above a node that is no link.
    pub fn chain_below(&self, top: NodeId, is_link: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
        let mut chain = Vec::new();
        if is_link(top) {
            let [mut left, _] = self.parts(top);
            while !self.is_small(left) && is_link(left) {
                chain.push(left);
                [left, _] = self.parts(left);
            }
        }
        chain.reverse();
        chain
    }

    /// A node that is more than `most` levels below `root`, if there is one.
    pub fn deeper_than(&self, most: usize, root: NodeId) -> Option<NodeId> {
        let mut pending = vec![(root, 0)];
        while let Some((node, depth)) = pending.pop() {
            if depth > most {
                return Some(node);
            }
            for child in self.children_reversed(node) {
                let is_left = child != self.last_child(node) && !self[child].is_in_brackets;
                let is_link =
                    is_left && self[node].kind.can_chain() && self[child].kind.can_chain();
                // A subtree has no more levels than nodes.
                if depth + self.size(child) > most {
                    pending.push((child, if is_link { depth } else { depth + 1 }));
                }
            }
        }
        None
    }
}
