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
//! automaton is the LR(0) automaton with lookaheads, and the large LR(1) collection need not be
//! built. There are three parts:
//!
//! - [`LrAutomaton::merged_from`] finds the LR(1) states that each state merges (algorithm 4.59).
//! - [`KernelLookaheads`] finds the lookaheads from the LR(0) states (algorithms 4.62 and 4.63).
//!   They are the ones that the item sets show.
//! - The ACTION table needs only the lookaheads of the reductions. `deremer_pennello.rs` finds
//!   those faster, as Bison does. A test checks that all three give the same lookaheads.

use super::automaton::LrAutomaton;
use super::items::ItemId;
use super::lr1_closure::{Cores, Lr1Closure};
use crate::equations::{Equations, TerminalSets};
use crate::{Grammar, Production};
use rustc_hash::FxHashMap;

impl LrAutomaton {
    /// For each state, the states of the canonical LR(1) automaton `finer` that it merges.
    pub fn merged_from(&self, finer: &LrAutomaton) -> Vec<Vec<usize>> {
        // Step 1 of algorithm 4.59 has built `finer`. Step 2 finds all the sets with each core. The
        // two start states have the same core, and if I and J have, so have GOTO(I, X) and GOTO(J,
        // X).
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
        // The union of each list is an LALR state. Its lookaheads are not collected here, because
        // [`KernelLookaheads`] finds the same ones without `finer`. Steps 3 and 4, the ACTION and
        // GOTO tables, are the same for every method: see `table.rs`.
        merged
    }
}

/// The lookaheads of every kernel item of every LR(0) state.
pub(super) struct KernelLookaheads {
    /// The number of each set, by its state and its item.
    numbers: FxHashMap<(usize, ItemId), usize>,
    sets: TerminalSets,
}

impl KernelLookaheads {
    /// Algorithm 4.63.
    pub fn new(grammar: &Grammar, lr0: &LrAutomaton) -> KernelLookaheads {
        // Step 1: the kernels of the LR(0) states. Each of their items gets a set of lookaheads.
        let mut numbers = FxHashMap::default();
        for i in 0..lr0.state_count() {
            for &item in lr0.kernel_ids(i) {
                numbers.insert((i, item), numbers.len());
            }
        }
        let mut lookaheads = Equations::new(0..numbers.len(), grammar);

        // `$` is generated spontaneously for S' → · S.
        let start_item = ItemId::dot_at_start(grammar, Production::AUGMENTED);
        lookaheads.add(numbers[&(0, start_item)], grammar.end());

        // Steps 2 and 3: apply algorithm 4.62 to the kernel K of each state I.
        let mut closure = Lr1Closure::new(grammar, &lr0.items);
        for i in 0..lr0.state_count() {
            let k = lr0.kernel_ids(i);
            // J = CLOSURE({[A → α · β, #]}). All items of K are done at once, each with its own #.
            // `Cores::Lr0` asks for exactly the items of the LR(0) state.
            let j = closure.of(k, Cores::Lr0);

            // Items that have the same lookaheads in J share a `group`.
            for &(item, group) in &j.items {
                // The item is B → γ · X δ. It leads to the kernel item B → γ X · δ in GOTO(I, X).
                let Some(x) = lr0.items.after_dot(item) else { continue };
                let next_state = lr0.goto(i, x).expect("a symbol after a dot has a transition");
                let next_item = numbers[&(next_state, item.advanced())];

                // A lookahead other than # is generated spontaneously for it.
                lookaheads.add_all(next_item, j.spontaneous(group));

                // The lookahead # means that the lookaheads of A → α · β propagate to it.
                for index_in_k in j.propagated_from(group) {
                    lookaheads.include(next_item, numbers[&(i, k[index_in_k])]);
                }
            }
        }
        // Step 4: make passes over the items until no new lookahead is propagated.
        KernelLookaheads { numbers, sets: lookaheads.solve() }
    }

    /// The lookaheads of a kernel item of `state`.
    pub fn of(&self, state: usize, item: ItemId) -> &[u64] {
        self.sets.get(self.numbers[&(state, item)])
    }
}
