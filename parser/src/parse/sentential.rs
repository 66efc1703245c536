//! The phrases, the handle and the viable prefixes of a sentential form (Dragon book, sections 4.5.2
//! and 4.6.5).
//!
//! They are all read from the form's tree, in which a nonterminal may be a leaf:
//!
//! ```text
//!         E
//!      ╱  │  ╲           A phrase is the leaves under one node:    E + T * F   and   T * F
//!     E   +   T          It is direct if they are all its children:                  T * F
//!           ╱ │ ╲        The handle is the leftmost direct phrase.
//!          T  *  F       A viable prefix does not go past the end of the handle.
//! ```

use super::{Chart, Earley, Rejection, TreeCount, check_steps};
use crate::grammar::{Draft, DraftRule};
use crate::{Grammar, ParseTree, Production, Symbol};
use complab_source::{Limit, Span};
use std::ops::Range;

/// A string of grammar symbols that the start symbol derives.
pub struct SententialForm {
    /// The symbols.
    pub symbols: Vec<Symbol>,
    /// Its tree, or one of the smallest.
    pub tree: ParseTree,
    /// How many trees it has.
    pub tree_count: TreeCount,
    /// One for each inner node, in preorder.
    pub phrases: Vec<Phrase>,
}

/// A part of a sentential form that one nonterminal derives.
pub struct Phrase {
    /// Where it stands in the form.
    pub places: Range<usize>,
    /// The first step of that derivation.
    pub production: Production,
    /// Whether that is the only step.
    pub is_direct: bool,
    /// Whether it has a terminal, and no shorter phrase inside it has one.
    pub is_prime: bool,
}

impl SententialForm {
    /// Finds the tree and the phrases of `symbols`, or the place at which no form can go on.
    pub fn new(
        grammar: &Grammar,
        symbols: &[Symbol],
        max_steps: usize,
    ) -> Result<Result<SententialForm, Rejection>, Limit> {
        let leaves = Leaves::new(grammar);
        let input: Vec<Symbol> = symbols.iter().map(|symbol| leaves.of[symbol.index()]).collect();
        let earley = Earley::new(&leaves.grammar, &input, Chart::Pruned, max_steps)?;
        let forest = match earley.result() {
            Ok(forest) => forest,
            Err(rejection) => return Ok(Err(leaves.in_own_symbols(rejection))),
        };
        let with_leaves = forest.trees(&leaves.grammar, 1, max_steps)?.swap_remove(0);
        // An added production has a number that the grammar lacks, and so it leaves a leaf.
        let steps = with_leaves.leftmost().into_iter();
        let tree = ParseTree::of_form(grammar, steps.map(|step| grammar.production(step.number())));

        let phrases = phrases_of(grammar, &tree);
        let length_of_all = phrases.iter().map(|phrase| phrase.places.len()).sum();
        check_steps("the list of phrases", length_of_all, max_steps)?;
        let tree_count = forest.count(max_steps)?;
        let form = SententialForm { symbols: symbols.to_vec(), tree, tree_count, phrases };
        let prefixes = form.viable_prefixes().map(<[Symbol]>::len).sum();
        check_steps("the list of viable prefixes", prefixes, max_steps)?;
        Ok(Ok(form))
    }

    /// The start symbol alone has none.
    pub fn handle(&self) -> Option<&Phrase> {
        self.phrases.iter().find(|phrase| phrase.is_direct)
    }

    /// Whether a rightmost derivation gives it. Then only terminals stand after the handle.
    pub fn is_right_sentential(&self, grammar: &Grammar) -> bool {
        self.symbols[self.end_of_handle()..].iter().all(|&symbol| grammar.is_terminal(symbol))
    }

    /// What the stack of a shift-reduce parser holds, up to the time when it reduces the handle.
    pub fn viable_prefixes(&self) -> impl Iterator<Item = &[Symbol]> {
        (0..=self.end_of_handle()).map(|length| &self.symbols[..length])
    }

    fn end_of_handle(&self) -> usize {
        self.handle().map_or(self.symbols.len(), |handle| handle.places.end)
    }
}

fn phrases_of(grammar: &Grammar, tree: &ParseTree) -> Vec<Phrase> {
    let nodes = tree.nodes();
    // For each node: how many leaves it has, whether one is a terminal, and the length of the
    // shortest phrase with a terminal at or under it.
    let mut length = vec![0; nodes.len()];
    let mut has_terminal = vec![false; nodes.len()];
    let mut shortest = vec![usize::MAX; nodes.len()];

    let mut phrases = Vec::new();
    // Backwards, each node comes after its children.
    for (at, node) in nodes.iter().enumerate().rev() {
        let Some(production) = node.production else {
            length[at] = 1;
            has_terminal[at] = grammar.is_terminal(node.symbol);
            continue;
        };
        let mut is_direct = true;
        for child in tree.children(at) {
            length[at] += length[child];
            has_terminal[at] |= has_terminal[child];
            shortest[at] = shortest[at].min(shortest[child]);
            is_direct &= nodes[child].production.is_none();
        }
        let is_prime = has_terminal[at] && length[at] <= shortest[at];
        if is_prime {
            shortest[at] = length[at];
        }
        let places = node.position..node.position + length[at];
        phrases.push(Phrase { places, production, is_direct, is_prime });
    }
    phrases.reverse();
    phrases
}

/// A parser reads only terminals. So each nonterminal A gets a terminal ⟨A⟩ that stands for it, and
/// the production A → ⟨A⟩.
struct Leaves {
    grammar: Grammar,
    /// For each symbol of the user's grammar, the terminal that stands for it.
    of: Vec<Symbol>,
}

impl Leaves {
    fn new(own: &Grammar) -> Leaves {
        // A zero byte is in no user's name.
        let leaf = |symbol| {
            format!("{}{}", if own.is_terminal(symbol) { "" } else { "\0" }, own.name(symbol))
        };
        let mut draft = Draft::default();
        let mut add = |head: Symbol, body: Vec<String>| {
            let head = draft.name(own.name(head));
            let body = body.iter().map(|name| draft.name(name)).collect();
            draft.rules.push(DraftRule { head, body, span: Span::default(), precedence: None });
        };
        for production in own.productions() {
            let body = own.body(production).iter().map(|&symbol| own.name(symbol).into());
            add(own.head(production), body.collect());
        }
        for nonterminal in own.nonterminals() {
            add(nonterminal, vec![leaf(nonterminal)]);
        }
        let start = draft.name(own.name(own.start()));
        let grammar = draft.finish(start);
        let symbols = own.lookaheads().chain(own.nonterminals());
        let of =
            symbols.map(|symbol| grammar.symbol(&leaf(symbol)).unwrap_or(grammar.end())).collect();
        Leaves { grammar, of }
    }

    fn in_own_symbols(&self, rejection: &Rejection) -> Rejection {
        let mut expected = Vec::new();
        for (own, leaf) in (0..).map(Symbol).zip(&self.of) {
            if rejection.expected.contains(leaf) {
                expected.push(own);
            }
        }
        Rejection { position: rejection.position, expected }
    }
}
