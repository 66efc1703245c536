//! Parse trees and derivations.

use complab_parser::{Grammar, ParseNode, ParseTree, Production, Symbol};
use complab_report::{Table, TreeNode};

/// The nodes in preorder, with an ε leaf under each empty production. `dress` is given each one and
/// its place in the tree.
pub fn nodes<'a>(
    grammar: &'a Grammar,
    tree: &'a ParseTree,
    dress: impl Fn(TreeNode, usize, &ParseNode) -> TreeNode + 'a,
) -> impl Iterator<Item = TreeNode> + 'a {
    tree.nodes().iter().enumerate().flat_map(move |(place, node)| {
        let is_empty =
            node.production.is_some_and(|production| grammar.body(production).is_empty());
        let epsilon = is_empty
            .then(|| dress(TreeNode::new("ε", node.depth + 1), place, node).noted(Vec::new()));
        [dress(TreeNode::new(grammar.name(node.symbol), node.depth), place, node)]
            .into_iter()
            .chain(epsilon)
    })
}

pub fn plain<'a>(grammar: &'a Grammar, tree: &'a ParseTree) -> impl Iterator<Item = TreeNode> + 'a {
    nodes(grammar, tree, |shown, _, _| shown)
}

/// What a leaf was in the input, where that is not its terminal's own name.
pub fn lexeme(grammar: &Grammar, node: &ParseNode, input: &[String]) -> Vec<String> {
    let text = input
        .get(node.position)
        .filter(|&text| node.production.is_none() && text != grammar.name(node.symbol));
    text.cloned().into_iter().collect()
}

/// A sentential form shows this many symbols on either side of the nonterminal that is rewritten.
const CONTEXT: usize = 30;

/// The sentential forms of a leftmost derivation, or with `from_right` of a rightmost one.
pub fn derivation(grammar: &Grammar, productions: Vec<Production>, from_right: bool) -> Table<'_> {
    // The terminals that are finished with, and the rest of the form with the next symbol last.
    let (mut done, mut pending): (Vec<Symbol>, Vec<Symbol>) = (Vec::new(), vec![grammar.start()]);
    let row = move |production: Production| {
        done.extend(std::iter::from_fn(|| pending.pop_if(|symbol| grammar.is_terminal(*symbol))));
        pending.pop();
        let body = grammar.body(production).iter();
        if from_right {
            pending.extend(body)
        } else {
            pending.extend(body.rev())
        }
        let near = |symbols: &[Symbol]| {
            let names = symbols.iter().rev().take(CONTEXT).map(|&symbol| grammar.name(symbol));
            names.chain((symbols.len() > CONTEXT).then_some("…")).collect::<Vec<_>>()
        };
        let (left, right) =
            if from_right { (near(&pending), near(&done)) } else { (near(&done), near(&pending)) };
        let form: Vec<&str> = left.into_iter().rev().chain(right).collect();
        [
            "⇒".into(),
            if form.is_empty() { "ε".into() } else { form.join(" ") },
            format!("by ({}) {}", production.number(), grammar.show(production)),
        ]
    };
    let start = [String::new(), grammar.name(grammar.start()).into(), String::new()];
    Table::new(&["", "", ""], [start].into_iter().chain(productions.into_iter().map(row)))
}
