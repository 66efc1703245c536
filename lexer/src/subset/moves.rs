//! move(T, a) for all symbols at once.
//!
//! The book goes through the members of T again for each symbol. One pass is enough, if each edge's
//! target is filed under the symbols that the edge reads.

use crate::limits::SubsetBudget;
use crate::{Nfa, State, Symbol};
use complab_source::Limit;

pub(super) struct Moves<'a> {
    nfa: &'a Nfa,
    /// For each symbol a, move(T, a). A state may be in it twice.
    targets: Vec<Vec<State>>,
}

impl<'a> Moves<'a> {
    pub fn new(nfa: &'a Nfa) -> Self {
        Moves { nfa, targets: vec![Vec::new(); nfa.alphabet().symbols().len()] }
    }

    /// Makes `t` the set that [`on`](Self::on) answers for.
    #[inline]
    pub fn compute_from(&mut self, t: &[State], budget: &mut SubsetBudget) -> Result<(), Limit> {
        for targets in &mut self.targets {
            targets.clear();
        }
        for &state in t {
            for (symbols, target) in self.nfa.symbol_edges(state) {
                budget.spend(symbols.len())?;
                for a in symbols {
                    self.targets[a.index()].push(target);
                }
            }
        }
        Ok(())
    }

    /// move(T, `a`)
    #[inline]
    pub fn on(&self, a: Symbol) -> &[State] {
        &self.targets[a.index()]
    }
}
