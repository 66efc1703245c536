//! Ordered trees.

use std::ops::Range;

/// A node of a [`Tree`].
#[derive(Clone, Debug, Default)]
pub struct TreeNode {
    pub(crate) label: String,
    pub(crate) depth: usize,
    pub(crate) notes: Vec<String>,
    pub(crate) source: Option<Range<u32>>,
    pub(crate) from_step: usize,
}

impl TreeNode {
    /// A node at this distance from the root.
    pub fn new(label: impl Into<String>, depth: usize) -> TreeNode {
        TreeNode { label: label.into(), depth, ..TreeNode::default() }
    }

    /// Adds lines in small print, such as attributes.
    pub fn noted(self, notes: Vec<String>) -> TreeNode {
        TreeNode { notes, ..self }
    }

    /// Links the node to a part of the [`Block::Source`](crate::Block::Source).
    pub fn linked(self, source: Range<u32>) -> TreeNode {
        TreeNode { source: Some(source), ..self }
    }

    /// In a [`Stepper`](crate::Stepper), hides the node before this step.
    pub fn shown_from(self, from_step: usize) -> TreeNode {
        TreeNode { from_step, ..self }
    }

    /// The node's text.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The distance from the root.
    pub fn depth(&self) -> usize {
        self.depth
    }
}

/// An ordered tree.
pub struct Tree<'a> {
    pub(crate) name: String,
    pub(crate) nodes: Box<dyn Iterator<Item = TreeNode> + 'a>,
}

impl<'a> Tree<'a> {
    /// A tree of these nodes, which come in preorder. `name` picks it among a document's pictures.
    pub fn new(name: impl Into<String>, nodes: impl IntoIterator<Item = TreeNode> + 'a) -> Self {
        Tree { name: name.into(), nodes: Box::new(nodes.into_iter()) }
    }
}
