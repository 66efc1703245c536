//! Parse trees and derivations.

use complab_parser::{Grammar, ParseNode, ParseTree, Production, Symbol};
use complab_report::{Table, TreeNode};

/// The nodes in preorder, with an ε leaf under each empty production.
pub fn plain<'a>(grammar: &'a Grammar, tree: &'a ParseTree) -> impl Iterator<Item = TreeNode> + 'a {
    decorated(grammar, tree, |shown, _| shown)
}

/// As [`plain`], but each node passes through `decorate`, with its place in `tree`. An ε leaf has
/// its parent's place.
pub fn decorated<'a>(
    grammar: &'a Grammar,
    tree: &'a ParseTree,
    decorate: impl Fn(TreeNode, usize) -> TreeNode + 'a,
) -> impl Iterator<Item = TreeNode> + 'a {
    tree.nodes().iter().enumerate().flat_map(move |(place, node)| {
        let own = decorate(TreeNode::new(grammar.name(node.symbol), node.depth), place);
        let mut epsilon = None;
        if node.production.is_some_and(|production| grammar.body(production).is_empty()) {
            // The notes belong to the parent alone.
            epsilon = Some(decorate(TreeNode::new("ε", node.depth + 1), place).noted(Vec::new()));
        }
        [own].into_iter().chain(epsilon)
    })
}

/// What a leaf was in the input, as a note, where that is not its terminal's own name.
pub fn lexeme_note(grammar: &Grammar, node: &ParseNode, lexemes: &[String]) -> Vec<String> {
    match lexemes.get(node.position) {
        Some(text) if node.production.is_none() && text != grammar.name(node.symbol) => {
            vec![text.clone()]
        }
        _ => Vec::new(),
    }
}

/// The nonterminal that a derivation rewrites in each step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Leftmost,
    Rightmost,
}

/// The sentential forms of the derivation that grows `tree`. A nonterminal at a leaf stays as it is.
pub fn derivation<'a>(grammar: &'a Grammar, tree: &'a ParseTree, side: Side) -> Table<'a> {
    let start = [String::new(), grammar.name(grammar.start()).into(), String::new()];
    let mut form = SententialForm { finished: Vec::new(), pending: vec![grammar.start()], side };
    let order = match side {
        Side::Leftmost => (0..tree.nodes().len()).collect(),
        Side::Rightmost => tree.rightmost_nodes(),
    };
    let steps = order.into_iter().filter_map(move |node| {
        let Some(production) = tree.nodes()[node].production else {
            form.finished.extend(form.pending.pop());
            return None;
        };
        form.rewrite(grammar, production);
        let reason = format!("by ({}) {}", production.number(), grammar.show(production));
        Some(["⇒".into(), form.show(grammar), reason])
    });
    Table::new(&["", "", ""], [start].into_iter().chain(steps))
}

/// A sentential form as two stacks, whose tops meet at the place of the last rewriting.
struct SententialForm {
    /// The symbols that no later step changes.
    finished: Vec<Symbol>,
    pending: Vec<Symbol>,
    side: Side,
}

impl SententialForm {
    /// A long form shows this many symbols of each stack.
    const CONTEXT: usize = 30;

    fn rewrite(&mut self, grammar: &Grammar, production: Production) {
        self.pending.pop();
        let body = grammar.body(production).iter();
        match self.side {
            Side::Leftmost => self.pending.extend(body.rev()),
            Side::Rightmost => self.pending.extend(body),
        }
    }

    fn show(&self, grammar: &Grammar) -> String {
        let from_the_top = |stack: &[Symbol]| {
            let mut names: Vec<&str> = stack
                .iter()
                .rev()
                .take(Self::CONTEXT)
                .map(|&symbol| grammar.name(symbol))
                .collect();
            if stack.len() > Self::CONTEXT {
                names.push("…");
            }
            names
        };
        let (left, right) = match self.side {
            Side::Leftmost => (&self.finished, &self.pending),
            Side::Rightmost => (&self.pending, &self.finished),
        };
        let mut names = from_the_top(left);
        names.reverse();
        names.extend(from_the_top(right));
        if names.is_empty() { "ε".into() } else { names.join(" ") }
    }
}
