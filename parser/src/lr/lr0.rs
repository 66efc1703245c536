//! The canonical collection of LR(0) item sets (Dragon book, figure 4.33).

use super::items::{Closure, Item, Items};
use crate::{Grammar, Production, Symbol};
use complab_source::{Limit, ListSet, Lists};

/// The item sets of an LR parser and the transitions between them. States count from 0, breadth
/// first.
#[derive(Clone, Debug)]
pub struct LrAutomaton {
    pub(super) items: Items,
    /// Kernels in the order in which their items were found. Canonical LR(1) states share them.
    pub(super) kernels: Lists<u32>,
    pub(super) kernel_of: Vec<u32>,
    /// Sorted by symbol.
    pub(super) transitions: Lists<(Symbol, u32)>,
    /// The productions whose dot is at the end, sorted.
    pub(super) reductions: Lists<Production>,
}

pub(super) const DEFAULT_MAX_STATES: usize = 500_000;

/// Fails if an automaton has too many states, or fewer that are as costly.
pub(super) fn check_size(states: usize, work: usize, max_states: usize) -> Result<(), Limit> {
    let budget = max_states.max(DEFAULT_MAX_STATES).saturating_mul(160).min(u32::MAX as usize / 2);
    let limit = |limit: usize, unit| {
        Err(Limit { work: "the LR automaton", limit: limit as u64, unit, flag: "--max-states" })
    };
    match () {
        () if states > max_states => limit(max_states, "states"),
        () if work > budget => limit(budget, "items"),
        () => Ok(()),
    }
}

impl LrAutomaton {
    pub(crate) fn lr0(grammar: &Grammar, max_states: usize) -> Result<LrAutomaton, Limit> {
        const UNSEEN: u32 = u32::MAX;
        let items = Items::new(grammar);
        let (mut kernels, mut transitions, mut reductions) =
            (Lists::default(), Lists::default(), Lists::default());
        kernels.push([Items::initial(grammar, Production::AUGMENTED)]);
        // Most kernels are one item, and need no hashing.
        let mut state_of_item = vec![UNSEEN; items.len()];
        let (mut larger_kernels, mut state_of_larger) = (ListSet::default(), Vec::new());

        let mut closure = Closure::new(grammar);
        let (mut sorted, mut row, mut complete) = (Vec::new(), Vec::new(), Vec::new());
        let mut work = 0;
        while transitions.len() < kernels.len() {
            closure.compute(grammar, &items, &kernels[transitions.len()], |_| true);
            for &symbol in &closure.symbols {
                sorted.clear();
                sorted.extend(closure.goto(symbol));
                let target = if let [only] = sorted[..] {
                    &mut state_of_item[only as usize]
                } else {
                    sorted.sort_unstable();
                    let (number, is_new) = larger_kernels.insert(&sorted);
                    state_of_larger.extend(is_new.then_some(UNSEEN));
                    &mut state_of_larger[number as usize]
                };
                if *target == UNSEEN {
                    *target = kernels.len() as u32;
                    kernels.push(closure.goto(symbol));
                }
                row.push((symbol, *target));
            }
            row.sort_unstable_by_key(|&(symbol, _)| symbol);
            transitions.push(row.drain(..));
            complete.extend(
                closure
                    .items
                    .iter()
                    .filter(|&&item| items.next(item).is_none())
                    .map(|&item| items.item(item).production),
            );
            complete.sort_unstable();
            reductions.push(complete.drain(..));
            work += closure.items.len();
            check_size(kernels.len(), work, max_states)?;
        }
        Ok(LrAutomaton {
            items,
            kernel_of: (0..kernels.len() as u32).collect(),
            kernels,
            transitions,
            reductions,
        })
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.transitions.len()
    }

    pub(super) fn kernel_numbers(&self, state: usize) -> &[u32] {
        &self.kernels[self.kernel_of[state] as usize]
    }

    /// The kernel items of a state.
    pub fn kernel(&self, state: usize) -> impl ExactSizeIterator<Item = Item> {
        self.kernel_numbers(state).iter().map(|&number| self.items.item(number))
    }

    /// The LR(0) closure of a state's kernel.
    pub(crate) fn closure(&self, grammar: &Grammar, state: usize) -> Vec<Item> {
        let mut closure = Closure::new(grammar);
        closure.compute(grammar, &self.items, self.kernel_numbers(state), |_| true);
        closure.items.iter().map(|&number| self.items.item(number)).collect()
    }

    /// For each state, the states of `finer` that the same stacks lead to: the canonical states
    /// that an LALR state merges.
    pub fn merged_from(&self, finer: &LrAutomaton) -> Vec<Vec<usize>> {
        let mut core_of = vec![None; finer.state_count()];
        let mut merged = vec![Vec::new(); self.state_count()];
        core_of[0] = Some(0);
        for state in 0..finer.state_count() {
            let Some(core) = core_of[state] else { continue };
            merged[core].push(state);
            finer.transitions(state).for_each(|(symbol, target)| {
                core_of[target] = core_of[target].or_else(|| self.goto(core, symbol))
            });
        }
        merged
    }

    /// The transitions from a state, in the order of the grammar's symbols.
    pub fn transitions(&self, state: usize) -> impl Iterator<Item = (Symbol, usize)> + Clone {
        self.transitions[state].iter().map(|&(symbol, target)| (symbol, target as usize))
    }

    /// GOTO(`state`, `symbol`).
    #[inline]
    pub fn goto(&self, state: usize, symbol: Symbol) -> Option<usize> {
        Some(self.transitions.items()[self.transition_index(state, symbol)?].1 as usize)
    }

    #[inline]
    pub(super) fn transition_index(&self, state: usize, symbol: Symbol) -> Option<usize> {
        let place =
            self.transitions[state].binary_search_by_key(&symbol, |&(label, _)| label).ok()?;
        Some(self.transitions.range(state).start + place)
    }
}
