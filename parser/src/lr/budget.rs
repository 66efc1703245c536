//! The limit on the size of an LR automaton.

use complab_source::Limit;

/// The limit on states unless the caller sets another. A lower one does not lower the limit on
/// items.
pub(crate) const DEFAULT_MAX_STATES: usize = 500_000;
const ITEMS_PER_STATE: usize = 160;

/// What a construction may spend. An automaton of few states can still be costly, if they are huge.
pub(super) struct Budget {
    max_states: usize,
    max_items: usize,
    items: usize,
}

impl Budget {
    pub fn new(max_states: usize) -> Budget {
        let max_items = max_states.max(DEFAULT_MAX_STATES).saturating_mul(ITEMS_PER_STATE);
        Budget { max_states, max_items: max_items.min(u32::MAX as usize / 2), items: 0 }
    }

    /// Counts work on this many items.
    pub fn spend(&mut self, items: usize) {
        self.items += items;
    }

    /// Checks the automaton so far: its states, and the words that its lookahead sets take.
    pub fn check(&self, states: usize, lookahead_words: usize) -> Result<(), Limit> {
        let passed = |limit: usize, unit| Limit {
            work: "the LR automaton",
            limit: limit as u64,
            unit,
            flag: "--max-states",
        };
        if states > self.max_states {
            return Err(passed(self.max_states, "states"));
        }
        if self.items + lookahead_words > self.max_items {
            return Err(passed(self.max_items, "items"));
        }
        Ok(())
    }
}
