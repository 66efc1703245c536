//! A shortest input that brings a parser to a conflict. Its last terminal is the lookahead.

use super::shortest::{NEVER, Routes, Shortest};
use crate::{
    Action, First, Follow, Grammar, Item, LlConflict, LlTable, LrConflict, LrMethod, LrTable,
    Production, Symbol,
};
use complab_source::Lists;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Finds examples for the conflicts of an LL(1) table.
pub struct LlExamples<'a> {
    shortest: Shortest<'a>,
    first: &'a First,
    routes: Routes,
    /// For a lookahead: the routes on which it truly follows the nonterminal.
    followed: FxHashMap<Symbol, Routes>,
}

impl<'a> LlExamples<'a> {
    /// Prepares the search.
    pub fn new(grammar: &'a Grammar, table: &'a LlTable) -> Self {
        let shortest = Shortest::new(grammar);
        let routes = shortest.routes(vec![(0, grammar.start(), None)], false, |_| true);
        LlExamples { shortest, first: table.first(), routes, followed: FxHashMap::default() }
    }

    /// `None` if no input reaches the conflict, which takes a useless symbol.
    pub fn example(&mut self, conflict: &LlConflict) -> Option<Vec<Symbol>> {
        let (grammar, lookahead) = (self.shortest.grammar, conflict.terminal);
        let mut parts = Vec::new();
        let mut symbol = conflict.nonterminal;
        // A lookahead that the nonterminal cannot start with leads the parser here only where it
        // can follow.
        if !self.first.starts(&[symbol], lookahead) {
            let followed = self.followed.entry(lookahead).or_insert_with(|| {
                routes_followed_by(&self.shortest, self.first, &self.routes, lookahead)
            });
            (followed[symbol.index()].0 != NEVER).then_some(())?;
            while let Some((production, place)) = followed[symbol.index()].1 {
                let (before, after) = grammar.body(production).split_at(place);
                parts.push(before);
                symbol = grammar.head(production);
                if self.first.starts(&after[1..], lookahead) {
                    break;
                }
            }
        }
        (self.routes[symbol.index()].0 != NEVER).then_some(())?;
        while let Some((production, place)) = self.routes[symbol.index()].1 {
            parts.push(&grammar.body(production)[..place]);
            symbol = grammar.head(production);
        }
        parts.reverse();
        self.shortest.sentence(&[parts.concat(), vec![lookahead]].concat())
    }
}

fn routes_followed_by(
    shortest: &Shortest,
    first: &First,
    routes: &Routes,
    lookahead: Symbol,
) -> Routes {
    let grammar = shortest.grammar;
    let mut seeds =
        Vec::from_iter((lookahead == grammar.end()).then_some((0, grammar.start(), None)));
    for production in grammar.productions() {
        let (body, mut cost) =
            (grammar.body(production), routes[grammar.head(production).index()].0);
        for (place, &symbol) in body.iter().enumerate() {
            if first.starts(&body[place + 1..], lookahead) {
                seeds.push((cost, symbol, Some((production, place))));
            }
            cost = cost.saturating_add(shortest.length(&[symbol]));
        }
    }
    shortest.routes(seeds, false, |rest| first.nullable().all(rest))
}

/// Finds examples for the conflicts of an LR table.
pub struct LrExamples<'a> {
    shortest: Shortest<'a>,
    table: &'a LrTable,
    first: First,
    follow: Follow,
    /// For each state: the length of its shortest input, and the state and symbol before it.
    routes: Vec<(u32, Option<(usize, Symbol)>)>,
    predecessors: Lists<u32>,
    /// Steps left for searches that mind the lookahead.
    budget: usize,
}

impl<'a> LrExamples<'a> {
    /// Prepares the search.
    pub fn new(grammar: &'a Grammar, table: &'a LrTable) -> Self {
        let (shortest, automaton) = (Shortest::new(grammar), table.automaton());
        let mut routes = vec![(NEVER, None); automaton.state_count()];
        let mut heap = BinaryHeap::from([Reverse((0u32, 0))]);
        routes[0].0 = 0;
        while let Some(Reverse((cost, state))) = heap.pop() {
            if cost > routes[state].0 {
                // A cheaper route to the state was found after this entry was pushed.
                continue;
            }
            for (symbol, target) in automaton.transitions(state) {
                let cost = cost.saturating_add(shortest.length(&[symbol]));
                let is_open = || {
                    !grammar.is_terminal(symbol)
                        || table
                            .cell(grammar, state, symbol)
                            .actions
                            .contains(&Action::Shift(target))
                };
                if cost < routes[target].0 && is_open() {
                    routes[target] = (cost, Some((state, symbol)));
                    heap.push(Reverse((cost, target)));
                }
            }
        }
        let states = if matches!(table.method(), LrMethod::Slr | LrMethod::Lalr) {
            0..routes.len()
        } else {
            0..0
        };
        let predecessors = Lists::grouped(
            routes.len(),
            states
                .flat_map(|from| automaton.transitions(from).map(move |(_, to)| (to, from as u32))),
        );
        let first = First::new(grammar);
        LrExamples {
            shortest,
            table,
            follow: Follow::new(grammar, &first),
            first,
            routes,
            predecessors,
            budget: 20_000_000,
        }
    }

    /// The symbols on the stack in `state`, by the shortest input.
    fn stack(&self, state: usize) -> Option<Vec<Symbol>> {
        let steps =
            std::iter::successors(self.routes[state].1, |&(before, _)| self.routes[before].1);
        let mut symbols: Vec<Symbol> = steps.map(|(_, symbol)| symbol).collect();
        symbols.reverse();
        (self.routes[state].0 != NEVER).then_some(symbols)
    }

    /// `None` if no input reaches the conflict, as with a useless symbol, or a cell that only
    /// FOLLOW has filled.
    pub fn example(&mut self, conflict: &LrConflict) -> Option<Vec<Symbol>> {
        let grammar = self.shortest.grammar;
        let mut stack = self.stack(conflict.state)?;
        // The reductions on the way that come after the last terminal need this lookahead too.
        let solid =
            stack.iter().rposition(|&symbol| self.shortest.length(&[symbol]) > 0).unwrap_or(0);
        let mut reduced = stack[solid..].iter().filter(|&&symbol| !grammar.is_terminal(symbol));
        let is_sure = match self.table.method() {
            LrMethod::Lr0 | LrMethod::Clr => true,
            LrMethod::Slr => reduced.all(|&symbol| self.follow.contains(symbol, conflict.terminal)),
            LrMethod::Lalr => {
                reduced.next().is_none()
                    || self.table.automaton().goto(conflict.state, conflict.terminal).is_some()
            }
        };
        if !is_sure {
            stack = self.stack_followed_by(conflict).or((self.budget == 0).then_some(stack))?;
        }
        stack.push(conflict.terminal);
        self.shortest.sentence(&stack)
    }

    /// Searches backwards from the conflict's items, through the items that pass their lookahead on
    /// to them, for the nearest one that makes it.
    fn stack_followed_by(&mut self, conflict: &LrConflict) -> Option<Vec<Symbol>> {
        let (grammar, automaton) = (self.shortest.grammar, self.table.automaton());
        // Each entry: an estimate of the whole length, the length behind, the state, the item
        // unless the search has ended there, and the symbols behind as a place in `trail`.
        let mut heap = BinaryHeap::new();
        let mut trail: Vec<(Symbol, Option<usize>)> = Vec::new();
        let entry = |behind: u32, state: usize, item: Option<Item>, tail| {
            Reverse((behind.saturating_add(self.routes[state].0), behind, state, item, tail))
        };
        for action in &conflict.cell.actions {
            let production = if let Action::Reduce(production) = *action {
                production
            } else {
                Production::AUGMENTED
            };
            heap.push(entry(
                0,
                conflict.state,
                Some(Item { production, dot: grammar.body(production).len() }),
                None,
            ));
        }
        let mut seen = FxHashSet::default();
        while self.budget > 0
            && let Some(Reverse((_, behind, state, item, tail))) = heap.pop()
        {
            let Some(item) = item else {
                let rest =
                    std::iter::successors(tail, |&at: &usize| trail[at].1).map(|at| trail[at].0);
                return Some(self.stack(state)?.into_iter().chain(rest).collect());
            };
            if !seen.insert((state, item)) {
                continue;
            }
            if let Some(dot) = item.dot.checked_sub(1) {
                let symbol = grammar.body(item.production)[dot];
                trail.push((symbol, tail));
                let behind = behind.saturating_add(self.shortest.length(&[symbol]));
                heap.extend(self.predecessors[state].iter().map(|&from| {
                    entry(behind, from as usize, Some(Item { dot, ..item }), Some(trail.len() - 1))
                }));
                self.budget = self.budget.saturating_sub(self.predecessors[state].len());
            } else if item.production == Production::AUGMENTED {
                if conflict.terminal == grammar.end() {
                    heap.push(entry(behind, state, None, tail));
                }
            } else {
                self.budget = self.budget.saturating_sub(grammar.symbol_count());
                for parent in automaton
                    .closure(grammar, state)
                    .into_iter()
                    .filter(|parent| parent.next(grammar) == Some(grammar.head(item.production)))
                {
                    let rest = &grammar.body(parent.production)[parent.dot + 1..];
                    if self.first.starts(rest, conflict.terminal) {
                        heap.push(entry(behind, state, None, tail));
                    }
                    if self.first.nullable().all(rest) {
                        heap.push(entry(behind, state, Some(parent), tail));
                    }
                }
            }
        }
        None
    }
}
