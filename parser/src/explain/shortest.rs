//! The shortest sentence of each symbol (Knuth, "A generalization of Dijkstra's algorithm", 1977),
//! and the shortest contexts around each nonterminal.

use crate::{Grammar, Production, Symbol};
use complab_source::Lists;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The production and the place in its body by which a symbol was reached.
type Via = Option<(Production, usize)>;

/// The length of what derives no sentence. Sums stop here.
pub(super) const NEVER: u32 = u32::MAX;
/// No example or derivation is written out past this many symbols.
pub(super) const LONGEST: usize = 10_000;

pub(super) struct Shortest<'a> {
    pub grammar: &'a Grammar,
    lengths: Vec<u32>,
    productions: Vec<Option<Production>>,
}

/// For each nonterminal, a cost and the place in a body through which it is cheapest to reach.
pub(super) type Routes = Vec<(u32, Option<(Production, usize)>)>;

impl<'a> Shortest<'a> {
    pub fn new(grammar: &'a Grammar) -> Self {
        let count = grammar.symbol_count();
        let lengths = (0..count as u32)
            .map(|symbol| if grammar.is_terminal(Symbol(symbol)) { 1 } else { NEVER })
            .collect();
        let mut shortest = Shortest { grammar, lengths, productions: vec![None; count] };
        let needs = |production| {
            grammar.body(production).iter().filter(|&&symbol| !grammar.is_terminal(symbol))
        };
        let uses = Lists::grouped(
            count,
            grammar
                .augmented_productions()
                .flat_map(|p| needs(p).map(move |symbol| (symbol.index(), p))),
        );
        let mut missing: Vec<usize> =
            grammar.augmented_productions().map(|production| needs(production).count()).collect();
        let ready =
            grammar.augmented_productions().filter(|production| missing[production.number()] == 0);
        let mut heap: BinaryHeap<_> = ready
            .map(|production| Reverse((shortest.length(grammar.body(production)), production)))
            .collect();
        while let Some(Reverse((length, production))) = heap.pop() {
            let head = grammar.head(production).index();
            if shortest.productions[head].is_none() {
                (shortest.lengths[head], shortest.productions[head]) = (length, Some(production));
                for &user in &uses[head] {
                    missing[user.number()] -= 1;
                    if missing[user.number()] == 0 {
                        heap.push(Reverse((shortest.length(grammar.body(user)), user)));
                    }
                }
            }
        }
        shortest
    }

    pub fn length(&self, symbols: &[Symbol]) -> u32 {
        symbols.iter().fold(0, |total, symbol| total.saturating_add(self.lengths[symbol.index()]))
    }

    /// The shortest string of terminals that `symbols` derive.
    pub fn sentence(&self, symbols: &[Symbol]) -> Option<Vec<Symbol>> {
        let mut pending: Vec<Symbol> = (self.length(symbols) as usize <= LONGEST)
            .then(|| symbols.iter().rev().copied().collect())?;
        let mut sentence = Vec::new();
        while let Some(symbol) = pending.pop() {
            match self.productions[symbol.index()] {
                Some(_) if self.lengths[symbol.index()] == 0 => {}
                Some(production) => pending.extend(self.grammar.body(production).iter().rev()),
                None => sentence.push(symbol),
            }
        }
        Some(sentence)
    }

    /// Appends the leftmost derivation of that string.
    pub fn derive(&self, symbols: &[Symbol], derivation: &mut Vec<Production>) -> Option<()> {
        let mut pending: Vec<Symbol> = symbols.iter().rev().copied().collect();
        while let Some(symbol) = pending.pop()
            && derivation.len() <= LONGEST
        {
            if let Some(production) = self.productions[symbol.index()] {
                derivation.push(production);
                pending.extend(self.grammar.body(production).iter().rev());
            }
        }
        (derivation.len() <= LONGEST).then_some(())
    }

    /// Dijkstra's algorithm from `seeds` down through the bodies. A place costs the terminals
    /// before it, and with `both_sides` those after it too. It can be passed only if `passable`
    /// says so of the rest of its body.
    pub fn routes(
        &self,
        seeds: Vec<(u32, Symbol, Via)>,
        both_sides: bool,
        passable: impl Fn(&[Symbol]) -> bool,
    ) -> Routes {
        let mut routes = vec![(NEVER, None); self.grammar.symbol_count()];
        let mut heap: BinaryHeap<_> = seeds.into_iter().map(Reverse).collect();
        while let Some(Reverse((cost, symbol, via))) = heap.pop() {
            if cost >= routes[symbol.index()].0 {
                continue;
            }
            routes[symbol.index()] = (cost, via);
            for &production in self.grammar.alternatives(symbol) {
                let body = self.grammar.body(production);
                let (whole, mut before) = (self.length(body), 0u32);
                for (place, &next) in body.iter().enumerate() {
                    let own = self.lengths[next.index()];
                    let around = if !both_sides {
                        before
                    } else if whole == NEVER {
                        NEVER
                    } else {
                        whole - own
                    };
                    if !self.grammar.is_terminal(next)
                        && routes[next.index()].0 == NEVER
                        && passable(&body[place + 1..])
                    {
                        heap.push(Reverse((
                            cost.saturating_add(around),
                            next,
                            Some((production, place)),
                        )));
                    }
                    before = before.saturating_add(own);
                }
            }
        }
        routes
    }
}
