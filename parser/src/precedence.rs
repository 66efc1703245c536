//! Operator-precedence relations (Floyd, 1963; Dragon book, first edition, section
//! 4.6).
//!
//! The relations come from the symbols that stand side by side in a body:
//!
//! ```text
//! … a b …  or  … a B b …     a ≐ b
//! … a B …                    a ⋖ b   for each b in LEADING(B)
//! … A b …                    a ⋗ b   for each a in TRAILING(A)
//! ```
//!
//! The end marker gets its relations in the same way, from the body `$ S $`.

use crate::bits::{self, BitRows};
use crate::ranks::{assumed, rank};
use crate::{Associativity, Grammar, Production, Symbol, digraph};
use complab_source::{Code, Diagnostic, Diagnostics, excerpt};
use std::cmp::Ordering;

/// The relations between the terminals of an operator grammar. `Less` is "yields precedence to".
#[derive(Clone, Debug)]
pub struct PrecedenceTable {
    leading: BitRows,
    trailing: BitRows,
    /// For each terminal a, the terminals b with a ⋖ b.
    less: BitRows,
    /// Those with a ≐ b.
    equal: BitRows,
    /// Those with a ⋗ b.
    greater: BitRows,
    /// How many cells had two relations until precedence chose.
    settled: usize,
    pub(crate) terminals: usize,
}

/// Why `production` cannot be in an operator grammar.
fn fault(grammar: &Grammar, production: Production) -> Option<Diagnostic> {
    let body = grammar.body(production);
    let adjacent =
        body.windows(2).find(|pair| pair.iter().all(|&symbol| !grammar.is_terminal(symbol)));
    let (problem, help) = match adjacent {
        Some(pair) => (
            format!("has `{}` side by side", excerpt(&grammar.spell(pair))),
            "put the alternatives of one of the two in its place",
        ),
        None if body.is_empty() => {
            ("is empty".into(), "write the alternatives that use it with and without it")
        }
        None => return None,
    };
    let message = format!(
        "this is not an operator grammar: `{}` {problem}",
        excerpt(&grammar.show(production))
    );
    Some(Diagnostic::new(Code::Unsuitable, grammar.span(production), message).help(help))
}

/// LEADING of each nonterminal: `A → a …` and `A → B a …` put a in LEADING(A), and `A → B …` puts
/// all of LEADING(B) there. With `reversed` the bodies are read backwards, which gives TRAILING.
fn edge_terminals(grammar: &Grammar, reversed: bool) -> BitRows {
    let mut sets = BitRows::new(grammar.symbol_count(), grammar.lookaheads().len());
    let mut includes = Vec::new();
    for production in grammar.productions() {
        let head = grammar.head(production);
        let mut body = grammar.body(production).to_vec();
        if reversed {
            body.reverse();
        }
        for symbol in body {
            if grammar.is_terminal(symbol) {
                bits::insert(sets.row_mut(head.index()), symbol);
                break;
            }
            includes.push((head.0, symbol.0));
        }
    }
    digraph::close(&mut sets, &digraph::edges(grammar.symbol_count(), &includes));
    sets
}

impl PrecedenceTable {
    /// Builds the relations, unless the grammar is not an operator grammar. Precedence settles
    /// cells that have two.
    pub fn new(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<PrecedenceTable> {
        for production in grammar.productions() {
            if let Some(error) = fault(grammar, production) {
                diagnostics.push(error);
                return None;
            }
        }
        let terminals = grammar.lookaheads().len();
        let mut table = PrecedenceTable {
            leading: edge_terminals(grammar, false),
            trailing: edge_terminals(grammar, true),
            less: BitRows::new(terminals, terminals),
            equal: BitRows::new(terminals, terminals),
            greater: BitRows::new(terminals, terminals),
            settled: 0,
            terminals,
        };
        for production in grammar.productions() {
            table.add_relations(grammar, grammar.body(production));
        }
        table.add_relations(grammar, &[grammar.end(), grammar.start(), grammar.end()]);
        table.settle(grammar, diagnostics);
        Some(table)
    }

    fn add_relations(&mut self, grammar: &Grammar, body: &[Symbol]) {
        for at in 1..body.len() {
            let (left, right) = (body[at - 1], body[at]);
            if !grammar.is_terminal(left) {
                // … A b …
                for a in bits::members(self.trailing.row(left.index())) {
                    bits::insert(self.greater.row_mut(a.index()), right);
                }
            } else if grammar.is_terminal(right) {
                // … a b …
                bits::insert(self.equal.row_mut(left.index()), right);
            } else {
                // … a B …
                bits::unite(self.less.row_mut(left.index()), self.leading.row(right.index()));
                // … a B b …, except that `$` against `$` means "accept".
                if let Some(&b) = body.get(at + 1)
                    && b != grammar.end()
                {
                    bits::insert(self.equal.row_mut(left.index()), b);
                }
            }
        }
    }

    /// Where both a ⋖ b and a ⋗ b, keeps the one that precedence and associativity ask for.
    fn settle(&mut self, grammar: &Grammar, diagnostics: &mut Diagnostics) {
        let mut undeclared = Vec::new();
        let conflicts: Vec<_> = self.conflicts(grammar).collect();
        let ranks: Vec<_> = grammar.lookaheads().map(|terminal| rank(grammar, terminal)).collect();
        for (a, b) in conflicts {
            let (Some(left), Some(right)) = (ranks[a.index()], ranks[b.index()]) else { continue };
            if bits::contains(self.equal.row(a.index()), b) {
                continue;
            }
            let a_goes_first = match (left.level.cmp(&right.level), left.associativity) {
                (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => Some(true),
                (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => Some(false),
                (Ordering::Equal, Associativity::Unspecified) => continue,
                // `%nonassoc`: `a < b < c` is an error, so neither relation stays.
                (Ordering::Equal, _) => None,
            };
            if a_goes_first != Some(true) {
                bits::remove(self.greater.row_mut(a.index()), b);
            }
            if a_goes_first != Some(false) {
                bits::remove(self.less.row_mut(a.index()), b);
            }
            self.settled += 1;
            if !left.is_declared {
                undeclared.push(a);
            }
            if !right.is_declared {
                undeclared.push(b);
            }
        }
        if let Some(warning) = assumed(grammar, undeclared) {
            diagnostics.push(warning);
        }
    }

    /// The terminals that can be the first terminal of what `nonterminal` derives.
    pub fn leading(&self, nonterminal: Symbol) -> impl Iterator<Item = Symbol> {
        bits::members(self.leading.row(nonterminal.index()))
    }

    /// The terminals that can be the last.
    pub fn trailing(&self, nonterminal: Symbol) -> impl Iterator<Item = Symbol> {
        bits::members(self.trailing.row(nonterminal.index()))
    }

    /// The relations from `a`, on the stack, to `b`, in the input. More than one is a conflict.
    pub fn between(&self, a: Symbol, b: Symbol) -> Vec<Ordering> {
        let mut relations = Vec::new();
        for (relation, sets) in [
            (Ordering::Less, &self.less),
            (Ordering::Equal, &self.equal),
            (Ordering::Greater, &self.greater),
        ] {
            if bits::contains(sets.row(a.index()), b) {
                relations.push(relation);
            }
        }
        relations
    }

    /// The pairs that have more than one relation.
    pub fn conflicts(&self, grammar: &Grammar) -> impl Iterator<Item = (Symbol, Symbol)> {
        grammar.lookaheads().flat_map(move |a| {
            let [less, equal, greater] =
                [&self.less, &self.equal, &self.greater].map(|sets| sets.row(a.index()));
            // The terminals that are in two of the three sets, 64 at a time.
            let mut twice = Vec::new();
            for at in 0..less.len() {
                twice.push(less[at] & equal[at] | less[at] & greater[at] | equal[at] & greater[at]);
            }
            bits::members(&twice).map(|b| (a, b)).collect::<Vec<_>>()
        })
    }

    /// How many conflicts precedence settled.
    pub fn settled(&self) -> usize {
        self.settled
    }

    /// The pairs (a, b) that have this relation.
    pub(crate) fn pairs(&self, relation: Ordering) -> Vec<(Symbol, Symbol)> {
        let relation = match relation {
            Ordering::Less => &self.less,
            Ordering::Equal => &self.equal,
            Ordering::Greater => &self.greater,
        };
        let mut pairs = Vec::new();
        for a in 0..self.terminals {
            for b in bits::members(relation.row(a)) {
                pairs.push((Symbol(a as u32), b));
            }
        }
        pairs
    }
}
