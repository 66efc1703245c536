//! Operator-precedence relations and functions (Floyd, 1963; Dragon book, first edition, section
//! 4.6).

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
    /// For `<`, `=` and `>`: each terminal's set of right-hand partners.
    relations: [BitRows; 3],
    /// How many cells had two relations until precedence chose.
    settled: usize,
    terminals: usize,
}

/// The functions f and g, or why there are none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PrecedenceFunctions {
    /// The values of f and of g for each terminal, with `$` last.
    Exist(Vec<usize>, Vec<usize>),
    /// A cycle of the graph: each node's terminal, and whether it is a node of f.
    Cycle(Vec<(Symbol, bool)>),
}

const RELATIONS: [Ordering; 3] = [Ordering::Less, Ordering::Equal, Ordering::Greater];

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

/// LEADING of each nonterminal; or with `reversed`, TRAILING.
fn edge_terminals(grammar: &Grammar, reversed: bool) -> BitRows {
    let mut sets = BitRows::new(grammar.symbol_count(), grammar.lookaheads().len());
    let mut includes = Vec::new();
    for production in grammar.productions() {
        let (head, body) = (grammar.head(production), grammar.body(production));
        for symbol in
            (0..body.len().min(2)).map(|at| body[if reversed { body.len() - 1 - at } else { at }])
        {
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
        if let Some(error) = grammar.productions().find_map(|production| fault(grammar, production))
        {
            diagnostics.push(error);
            return None;
        }
        let (leading, trailing, terminals) = (
            edge_terminals(grammar, false),
            edge_terminals(grammar, true),
            grammar.lookaheads().len(),
        );
        let [mut less, mut equal, mut greater] =
            [(); 3].map(|()| BitRows::new(terminals, terminals));
        let whole = [grammar.end(), grammar.start(), grammar.end()];
        for body in
            grammar.productions().map(|production| grammar.body(production)).chain([&whole[..]])
        {
            for (at, pair) in body.windows(2).enumerate() {
                match (grammar.is_terminal(pair[0]), grammar.is_terminal(pair[1])) {
                    (true, true) => bits::insert(equal.row_mut(pair[0].index()), pair[1]),
                    (true, false) => {
                        bits::unite(less.row_mut(pair[0].index()), leading.row(pair[1].index()));
                        let after = body.get(at + 2).filter(|&&after| after != grammar.end());
                        for &after in after {
                            bits::insert(equal.row_mut(pair[0].index()), after);
                        }
                    }
                    _ => {
                        for last in bits::members(trailing.row(pair[0].index())) {
                            bits::insert(greater.row_mut(last.index()), pair[1]);
                        }
                    }
                }
            }
        }
        let mut table = PrecedenceTable {
            leading,
            trailing,
            relations: [less, equal, greater],
            settled: 0,
            terminals,
        };
        table.settle(grammar, diagnostics);
        Some(table)
    }

    fn settle(&mut self, grammar: &Grammar, diagnostics: &mut Diagnostics) {
        let mut undeclared = Vec::new();
        let conflicts: Vec<_> = self.conflicts(grammar).collect();
        let ranks: Vec<_> = grammar.lookaheads().map(|terminal| rank(grammar, terminal)).collect();
        for (a, b) in conflicts {
            let Some((left, right)) = ranks[a.index()].zip(ranks[b.index()]) else { continue };
            let kept = match (left.level.cmp(&right.level), left.associativity) {
                _ if self.between(a, b).contains(&Ordering::Equal) => continue,
                (Ordering::Equal, Associativity::Unspecified) => continue,
                (Ordering::Equal, Associativity::Left) => Ordering::Greater,
                (Ordering::Equal, Associativity::Right) => Ordering::Less,
                (order, _) => order,
            };
            for (_, sets) in RELATIONS
                .into_iter()
                .zip(&mut self.relations)
                .filter(|&(relation, _)| relation != kept)
            {
                bits::remove(sets.row_mut(a.index()), b);
            }
            self.settled += 1;
            undeclared.extend(
                [(a, left), (b, right)]
                    .into_iter()
                    .filter(|(_, rank)| !rank.is_declared)
                    .map(|(operator, _)| operator),
            );
        }
        for warning in assumed(grammar, undeclared) {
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
        RELATIONS
            .into_iter()
            .zip(&self.relations)
            .filter(|(_, sets)| bits::contains(sets.row(a.index()), b))
            .map(|(relation, _)| relation)
            .collect()
    }

    /// The pairs that have more than one relation.
    pub fn conflicts(&self, grammar: &Grammar) -> impl Iterator<Item = (Symbol, Symbol)> {
        grammar.lookaheads().flat_map(move |a| {
            let [less, equal, greater] = self.relations.each_ref().map(|sets| sets.row(a.index()));
            let twice: Vec<u64> = (0..less.len())
                .map(|at| less[at] & equal[at] | (less[at] | equal[at]) & greater[at])
                .collect();
            bits::members(&twice).map(|b| (a, b)).collect::<Vec<_>>()
        })
    }

    /// How many conflicts precedence settled.
    pub fn settled(&self) -> usize {
        self.settled
    }

    /// The longest paths in the graph of the relations (algorithm 4.6). `=` makes two nodes one.
    pub fn functions(&self) -> PrecedenceFunctions {
        let count = self.terminals as u32;
        let pairs = |relation: usize| {
            (0..count).flat_map(move |a| {
                bits::members(self.relations[relation].row(a as usize))
                    .map(move |b| (a, count + b.0))
            })
        };
        let strict: Vec<(u32, u32)> = pairs(2).chain(pairs(0).map(|(f, g)| (g, f))).collect();
        let all: Vec<(u32, u32)> =
            pairs(1).flat_map(|(f, g)| [(f, g), (g, f)]).chain(strict.iter().copied()).collect();
        let (edges, below) =
            (digraph::edges(2 * count as usize, &all), digraph::edges(2 * count as usize, &strict));
        let mut heights: Vec<Option<usize>> = vec![None; edges.len()];
        for group in digraph::components(&edges).iter() {
            let mut height = 0;
            for (&from, &to) in
                group.iter().flat_map(|from| below[*from as usize].iter().map(move |to| (from, to)))
            {
                let Some(lower) = heights[to as usize] else {
                    let cycle = [from].into_iter().chain(digraph::path(&edges, to, from));
                    return PrecedenceFunctions::Cycle(
                        cycle.map(|node| (Symbol(node % count), node < count)).collect(),
                    );
                };
                height = height.max(lower + 1);
            }
            for &node in group {
                heights[node as usize] = Some(height);
            }
        }
        let mut f: Vec<usize> = heights.into_iter().flatten().collect();
        let g = f.split_off(count as usize);
        PrecedenceFunctions::Exist(f, g)
    }
}
