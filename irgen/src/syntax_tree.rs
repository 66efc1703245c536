//! The syntax tree as it is shown.

use crate::ast::{Kind, NodeId};
use crate::check::Checked;
use crate::symbols::{SymbolId, Symbols};
use complab_source::Span;

/// A node of the syntax tree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SyntaxNode {
    /// The operator, the kind of statement, or the text of a leaf.
    pub label: String,
    /// The distance from the root.
    pub depth: usize,
    /// The source that it covers.
    pub span: Span,
}

/// A checked syntax tree, and the notations that are read straight off it.
#[derive(Clone, Copy)]
pub struct SyntaxTree<'a> {
    pub(crate) checked: &'a Checked,
    pub(crate) symbols: &'a Symbols,
}

impl<'a> SyntaxTree<'a> {
    /// What stands for a node in the tree and in postfix.
    pub(crate) fn label(&self, id: NodeId) -> String {
        let (ast, spellings) = (&self.checked.ast, &self.checked.spellings);
        let node = ast[id];
        match node.kind {
            Kind::Symbol | Kind::Called => self.symbols.name(SymbolId(node.data)).into(),
            kind if kind.is_leaf() => spellings.text(node.data).into(),
            Kind::Type => ast
                .children(id)
                .iter()
                .map(|&word| spellings.text(ast[word].data))
                .collect::<Vec<_>>()
                .join(" "),
            Kind::Cast => format!("({})", node.ty.name()),
            Kind::Binary(crate::types::BinaryOp::Power) => self.checked.conventions.power.into(),
            Kind::Binary(crate::types::BinaryOp::Divide) if !self.checked.conventions.is_c => {
                "div".into()
            }
            Kind::Binary(op) => op.symbol().into(),
            Kind::Compound(op) => format!("{}=", op.symbol()),
            kind => kind.name().into(),
        }
    }

    /// The nodes in preorder. Wrappers that say nothing, such as that of an expression statement,
    /// are left out.
    pub fn nodes(self) -> impl Iterator<Item = SyntaxNode> + 'a {
        let ast = &self.checked.ast;
        let mut pending = vec![(ast.root(), 0)];
        std::iter::from_fn(move || {
            let (mut id, depth) = pending.pop()?;
            if ast[id].kind == Kind::Expression
                || ast[id].kind == Kind::Variable && ast.first(id).0 + 1 == id.0
            {
                [id] = ast.parts(id);
            }
            match ast[id].kind {
                Kind::Type => {}
                Kind::Cast => pending.push((ast.parts::<1>(id)[0], depth + 1)),
                Kind::Print | Kind::Read => {
                    pending.extend(ast.listed(id).into_iter().rev().map(|item| (item, depth + 1)));
                }
                _ => pending.extend(ast.children_reversed(id).map(|child| (child, depth + 1))),
            }
            Some(SyntaxNode { label: self.label(id), depth, span: ast[id].span })
        })
    }
}
