//! Parse trees, and the derivations that they stand for.

use crate::{Grammar, Move, Production, Symbol};

/// A node of a [`ParseTree`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseNode {
    /// The grammar symbol.
    pub symbol: Symbol,
    /// The production that expands a nonterminal.
    pub production: Option<Production>,
    /// The place in the input of a terminal, or of the first terminal at or after a nonterminal.
    pub position: usize,
    /// The distance from the root.
    pub depth: usize,
    /// One past the node's last descendant.
    end: usize,
}

/// A parse tree, as its nodes in preorder. The node of an ε production has no child.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseTree {
    nodes: Vec<ParseNode>,
}

impl ParseTree {
    /// The tree of a whole leftmost derivation, from the head of its first production.
    pub(crate) fn from_leftmost(
        grammar: &Grammar,
        productions: impl IntoIterator<Item = Production>,
    ) -> ParseTree {
        let mut productions = productions.into_iter().peekable();
        let root = productions.peek().map(|&first| grammar.head(first));
        ParseTree::grown(grammar, root, productions.map(Some))
    }

    /// The tree of a sentential form. Each nonterminal has a step, in preorder, and one whose step is
    /// `None` stays a leaf.
    pub(crate) fn of_form(
        grammar: &Grammar,
        steps: impl Iterator<Item = Option<Production>>,
    ) -> ParseTree {
        ParseTree::grown(grammar, Some(grammar.start()), steps)
    }

    fn grown(
        grammar: &Grammar,
        root: Option<Symbol>,
        mut steps: impl Iterator<Item = Option<Production>>,
    ) -> ParseTree {
        let mut nodes: Vec<ParseNode> = Vec::new();
        let mut pending: Vec<(Symbol, usize)> = root.map(|root| (root, 0)).into_iter().collect();
        let mut open: Vec<usize> = Vec::new();
        let mut position = 0;
        while let Some((symbol, depth)) = pending.pop() {
            let here = nodes.len();
            for closed in open.drain(depth..) {
                nodes[closed].end = here;
            }
            open.push(here);
            let production =
                if grammar.is_terminal(symbol) { None } else { steps.next().flatten() };
            nodes.push(ParseNode { symbol, production, position, depth, end: 0 });
            match production {
                Some(production) => pending
                    .extend(grammar.body(production).iter().rev().map(|&child| (child, depth + 1))),
                None => position += 1,
            }
        }
        let end = nodes.len();
        for closed in open {
            nodes[closed].end = end;
        }
        ParseTree { nodes }
    }

    /// The tree of reductions in the order in which a bottom-up parser makes them.
    pub(crate) fn from_reductions(grammar: &Grammar, reductions: &[Production]) -> ParseTree {
        let mut sizes: Vec<usize> = Vec::new();
        let arity = |production| {
            grammar.body(production).iter().filter(|&&symbol| !grammar.is_terminal(symbol)).count()
        };
        for &production in reductions {
            let size = (0..arity(production)).fold(1, |size, _| size + sizes[sizes.len() - size]);
            sizes.push(size);
        }
        let mut pending: Vec<usize> = reductions.len().checked_sub(1).into_iter().collect();
        let leftmost = std::iter::from_fn(|| {
            let node = pending.pop()?;
            (0..arity(reductions[node])).fold(node, |after, _| {
                pending.push(after - 1);
                after - sizes[after - 1]
            });
            Some(reductions[node])
        });
        ParseTree::from_leftmost(grammar, leftmost)
    }

    /// The tree that a parser built, if its moves end by accepting and had no error on the way.
    pub fn from_moves(grammar: &Grammar, moves: &[Move]) -> Option<ParseTree> {
        let (mut expansions, mut reductions) = (Vec::new(), Vec::new());
        for line in Move::surviving(moves) {
            match moves[line] {
                Move::Expand(production) => expansions.push(production),
                Move::Reduce(production, _) => reductions.push(production),
                Move::Error | Move::Skip(_) | Move::Pop(_) | Move::Restart | Move::Assume(..) => {
                    return None;
                }
                _ => {}
            }
        }
        (moves.last() == Some(&Move::Accept)).then(|| {
            if expansions.is_empty() {
                ParseTree::from_reductions(grammar, &reductions)
            } else {
                ParseTree::from_leftmost(grammar, expansions)
            }
        })
    }

    /// The nodes in preorder: the root, then each of its subtrees from the left.
    pub fn nodes(&self) -> &[ParseNode] {
        &self.nodes
    }

    /// The children of a node, from the left.
    pub fn children(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        let within = move |child: usize| (child < self.nodes[node].end).then_some(child);
        std::iter::successors(within(node + 1), move |&child| within(self.nodes[child].end))
    }

    /// The terminals at the leaves.
    pub fn sentence(&self) -> Vec<Symbol> {
        self.nodes.iter().filter(|node| node.production.is_none()).map(|node| node.symbol).collect()
    }

    /// The productions of the leftmost derivation.
    pub fn leftmost(&self) -> Vec<Production> {
        self.nodes.iter().filter_map(|node| node.production).collect()
    }

    /// The productions of the rightmost derivation.
    pub fn rightmost(&self) -> Vec<Production> {
        self.rightmost_nodes().into_iter().filter_map(|node| self.nodes[node].production).collect()
    }

    /// The nodes in the order in which the rightmost derivation reaches them: the reverse of a
    /// bottom-up parse.
    pub fn rightmost_nodes(&self) -> Vec<usize> {
        let mut order = Vec::with_capacity(self.nodes.len());
        let mut pending: Vec<usize> = (0..self.nodes.len().min(1)).collect();
        while let Some(node) = pending.pop() {
            order.push(node);
            pending.extend(self.children(node));
        }
        order
    }

    /// The shifts and reductions that build the tree bottom up.
    pub(crate) fn bottom_up_moves(&self) -> Vec<Move> {
        let nodes = self.rightmost_nodes().into_iter().rev().map(|node| self.nodes[node]);
        let made = |node: ParseNode| {
            node.production.map_or(Move::Shift(node.symbol, None), |p| Move::Reduce(p, None))
        };
        nodes.map(made).chain([Move::Accept]).collect()
    }
}
