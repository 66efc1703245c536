//! LALR(1) sets of items (Dragon book, sections 4.7.4 and 4.7.5).
//!
//! The *core* of a set of LR(1) items is the set without its lookaheads. An LALR state is the union
//! of all canonical LR(1) states that have the same core (algorithm 4.59):
//!
//! ```text
//!   I4:  C → d ·, c/d    ┐
//!                        ├──▶    I47:  C → d ·, c/d/$
//!   I7:  C → d ·, $      ┘
//! ```
//!
//! The cores are exactly the LR(0) states, and GOTO depends on the core alone. So the LALR
//! automaton is the LR(0) automaton with lookaheads.
//!
//! A real grammar has too many LR(1) states for this. `propagation.rs` finds the same lookaheads
//! without them (algorithm 4.63). The ACTION table needs only those of the reductions, and
//! `deremer_pennello.rs` finds those faster still, as Bison does. Tests check that all three agree.

use super::automaton::LrAutomaton;
use super::clr::Canonical;
use super::items::ItemId;
use crate::{Grammar, bits};
use rustc_hash::{FxHashMap, FxHashSet};

/// Algorithm 4.59. Its step 1 has built `lr1`. Steps 3 and 4, the ACTION and GOTO tables, are the
/// same for every method: see `table.rs`.
pub(super) fn by_merging(
    grammar: &Grammar,
    lr0: &LrAutomaton,
    lr1: &Canonical,
) -> KernelLookaheads {
    let mut lookaheads = KernelLookaheads::default();
    // Step 2: for each core, find all the sets that have it, and replace them by their union J.
    for (j, sets_with_core) in lr0.merged_from(&lr1.automaton).into_iter().enumerate() {
        for &item in lr0.kernel_ids(j) {
            let mut union = bits::set_of(grammar, []);
            for &i in &sets_with_core {
                bits::unite(&mut union, lr1.lookaheads(i, item));
            }
            lookaheads.sets.insert((j, item), union);
        }
    }
    lookaheads
}

impl LrAutomaton {
    /// For each state, the states of the canonical LR(1) automaton `finer` that it merges.
    pub fn merged_from(&self, finer: &LrAutomaton) -> Vec<Vec<usize>> {
        // The two start states have the same core. If I and J have, so have GOTO(I, X) and
        // GOTO(J, X).
        let mut core_of = vec![None; finer.state_count()];
        core_of[0] = Some(0);

        let mut merged = vec![Vec::new(); self.state_count()];
        for state in 0..finer.state_count() {
            let Some(core) = core_of[state] else { continue };
            merged[core].push(state);
            for (x, target) in finer.transitions(state) {
                if core_of[target].is_none() {
                    core_of[target] = self.goto(core, x);
                }
            }
        }
        merged
    }
}

/// The book's name for each LALR state, from the states that it `merges`: I3 and I6 make I36. If two
/// names would then be the same, as those of 1 with 12 and of 112 are, the numbers get a `-` between.
pub fn merged_names(merges: &[Vec<usize>]) -> Vec<String> {
    let names = |separator: &str| -> Vec<String> {
        let name = |parts: &Vec<usize>| {
            parts.iter().map(usize::to_string).collect::<Vec<_>>().join(separator)
        };
        merges.iter().map(name).collect()
    };
    let joined = names("");
    if joined.iter().collect::<FxHashSet<_>>().len() == joined.len() { joined } else { names("-") }
}

/// The lookaheads of every kernel item of every LR(0) state.
#[derive(Default, PartialEq)]
pub(super) struct KernelLookaheads {
    /// By state and item. A set has one bit for each terminal.
    pub sets: FxHashMap<(usize, ItemId), Vec<u64>>,
}

impl KernelLookaheads {
    /// The lookaheads of a kernel item of `state`.
    pub fn of(&self, state: usize, item: ItemId) -> &[u64] {
        &self.sets[&(state, item)]
    }
}
