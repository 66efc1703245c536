//! Parse trees.

use complab_parser::{Grammar, ParseNode, ParseTree};
use complab_report::TreeNode;

/// The nodes in preorder, with an ε leaf under each empty production. `dress` is given each one and its place in the tree.
pub fn nodes<'a>(
    grammar: &'a Grammar,
    tree: &'a ParseTree,
    dress: impl Fn(TreeNode, usize, &ParseNode) -> TreeNode + Copy + 'a,
) -> impl Iterator<Item = TreeNode> + 'a {
    tree.nodes().iter().enumerate().flat_map(move |(place, node)| {
        let is_empty = node.production.is_some_and(|production| grammar.body(production).is_empty());
        let epsilon = is_empty.then(|| dress(TreeNode::new("ε", node.depth + 1), place, node).noted(Vec::new()));
        [dress(TreeNode::new(grammar.name(node.symbol), node.depth), place, node)].into_iter().chain(epsilon)
    })
}

pub fn plain<'a>(grammar: &'a Grammar, tree: &'a ParseTree) -> impl Iterator<Item = TreeNode> + 'a {
    nodes(grammar, tree, |shown, _, _| shown)
}

/// What a leaf was in the input, where that is not its terminal's own name.
pub fn lexeme(grammar: &Grammar, node: &ParseNode, input: &[String]) -> Vec<String> {
    let text = input.get(node.position).filter(|&text| node.production.is_none() && text != grammar.name(node.symbol));
    text.cloned().into_iter().collect()
}
