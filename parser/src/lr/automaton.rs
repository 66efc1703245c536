//! The automaton of an LR parser: its sets of items, and the transitions between them.

use super::items::{Item, ItemId, Items};
use super::lr0::Closure;
use super::transitions::Transitions;
use crate::{Grammar, Production, Symbol};
use complab_source::Lists;

/// The item sets of an LR parser and the transitions between them. States count from 0, breadth
/// first.
#[derive(Clone, Debug)]
pub struct LrAutomaton {
    pub(super) items: Items,
    /// Kernels, each in the order in which its items were found. Canonical LR(1) states share them.
    pub(super) kernels: Lists<ItemId>,
    pub(super) kernel_of: Vec<u32>,
    pub(super) transitions: Transitions,
    /// For each state, the productions whose dot is at the end, sorted.
    pub(super) reductions: Lists<Production>,
}

impl LrAutomaton {
    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.transitions.state_count()
    }

    /// Whether work on all its transitions repays a second thread.
    pub(super) fn is_large(&self) -> bool {
        self.transitions.size() > 50_000
    }

    pub(super) fn kernel_ids(&self, state: usize) -> &[ItemId] {
        &self.kernels[self.kernel_of[state] as usize]
    }

    /// The kernel items of a state.
    pub fn kernel(&self, state: usize) -> impl ExactSizeIterator<Item = Item> {
        self.kernel_ids(state).iter().map(|&id| self.items.item(id))
    }

    /// The LR(0) closure of a state's kernel.
    pub(crate) fn closure(&self, grammar: &Grammar, state: usize) -> Vec<Item> {
        let mut closure = Closure::new(grammar, &self.items);
        closure.of(self.kernel_ids(state)).iter().map(|&id| self.items.item(id)).collect()
    }

    /// The transitions from a state, in the order of the grammar's symbols.
    pub fn transitions(&self, state: usize) -> impl Iterator<Item = (Symbol, usize)> + Clone {
        let all = self.transitions.shifts(state).iter().chain(self.transitions.gotos(state));
        all.map(|&(symbol, target)| (symbol, target as usize))
    }

    /// GOTO(`state`, `symbol`).
    #[inline]
    pub fn goto(&self, state: usize, symbol: Symbol) -> Option<usize> {
        self.transitions.target(state, symbol)
    }

    /// The place of a reduction among those of all states.
    #[inline]
    pub(super) fn reduction_index(&self, state: usize, production: Production) -> usize {
        let place = self.reductions[state].partition_point(|&other| other < production);
        self.reductions.range(state).start + place
    }
}
