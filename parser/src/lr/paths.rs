//! Quick ways to follow the bodies of productions through the LR(0) automaton.

use super::automaton::LrAutomaton;
use super::items::ItemId;
use crate::{Grammar, Production, Symbol};

/// Follows strings of symbols through the automaton. Hundreds of short ones start in the same
/// state, so that state's transitions are copied to an array.
pub(super) struct Paths<'a> {
    lr0: &'a LrAutomaton,
    start: usize,
    first_step: Vec<usize>,
}

impl<'a> Paths<'a> {
    pub fn new(grammar: &Grammar, lr0: &'a LrAutomaton) -> Self {
        Paths { lr0, start: 0, first_step: vec![0; grammar.symbol_count()] }
    }

    /// Makes `state` the start. Only `with_shifts` may a string begin with a terminal.
    pub fn start_in(&mut self, state: usize, with_shifts: bool) {
        self.start = state;
        let shifts = if with_shifts { self.lr0.transitions.shifts(state) } else { &[] };
        for list in [shifts, self.lr0.transitions.gotos(state)] {
            for &(symbol, target) in list {
                self.first_step[symbol.index()] = target as usize;
            }
        }
    }

    /// The state that `symbols` lead to from the start.
    #[inline]
    pub fn end_of(&self, symbols: &[Symbol]) -> usize {
        let mut state = self.start;
        for (place, &symbol) in symbols.iter().enumerate() {
            state = self.step(state, symbol, place);
        }
        state
    }

    /// The state that `symbol`, at this `place` in its string, leads to from `state`.
    #[inline]
    pub fn step(&self, state: usize, symbol: Symbol, place: usize) -> usize {
        if place == 0 {
            return self.first_step[symbol.index()];
        }
        self.lr0.goto(state, symbol).expect("an item's state has its transition")
    }
}

/// Finds the reduction that a production leads to. Its paths from different states soon join, so
/// each path is followed only until it meets the last one.
pub(super) struct Endings<'a> {
    grammar: &'a Grammar,
    /// For each item, the state in which the last path of its production passed it.
    last_states: Vec<u32>,
    /// For each production, the reduction at the end of that path.
    last_reductions: Vec<u32>,
}

impl<'a> Endings<'a> {
    pub fn new(grammar: &'a Grammar, lr0: &LrAutomaton) -> Self {
        let last_reductions = vec![0; grammar.augmented_productions().count()];
        Endings { grammar, last_states: vec![u32::MAX; lr0.items.len()], last_reductions }
    }

    /// The place, among all reductions, of the one by `production` at the end of its path.
    #[inline]
    pub fn reduction(&mut self, paths: &Paths, production: Production) -> usize {
        let mut item = ItemId::dot_at_start(self.grammar, production);
        let mut state = paths.start;
        for (place, &symbol) in self.grammar.body(production).iter().enumerate() {
            (item, state) = (item.advanced(), paths.step(state, symbol, place));
            if self.last_states[item.index()] == state as u32 {
                return self.last_reductions[production.number()] as usize;
            }
            self.last_states[item.index()] = state as u32;
        }
        let reduction = paths.lr0.reduction_index(state, production);
        self.last_reductions[production.number()] = reduction as u32;
        reduction
    }
}
