//! Where the paths of DeRemer and Pennello's method begin.
//!
//! For each transition (p, A), the method follows each body of A from p. If a body begins with a
//! terminal, its path is the same from every state of p's family (see `families.rs`). So it is
//! followed from the first state only. It then carries a *pool*: the union of Follow(p, A) over all
//! states p of the family.

use super::transitions::Transitions;
use crate::equations::Equations;
use crate::{Grammar, Production};
use complab_source::Lists;

/// Productions to follow from a state, and the number of the Follow set that goes with them.
pub(super) type Origin<'a> = (usize, &'a [Production]);

/// The origins of all states. Follow(p, A) has the number of the goto (p, A), and the pools come
/// after those.
pub(super) struct Origins<'a> {
    transitions: &'a Transitions,
    families: Vec<Family>,
    set_count: usize,
    /// For each nonterminal, its productions that begin with a terminal.
    shared: Lists<Production>,
    /// For each nonterminal, its other productions.
    own: Lists<Production>,
}

struct Family {
    first_state: usize,
    /// All its states have gotos on the same nonterminals, and there is a pool for each, from this
    /// number on. A family of one state needs none.
    first_pool: Option<usize>,
}

impl<'a> Origins<'a> {
    pub fn new(grammar: &Grammar, transitions: &'a Transitions) -> Self {
        let mut families: Vec<Family> = Vec::with_capacity(transitions.family_count());
        let mut set_count = transitions.goto_count();
        for state in 0..transitions.state_count() {
            let Some(family) = families.get_mut(transitions.family_of(state)) else {
                families.push(Family { first_state: state, first_pool: None });
                continue;
            };
            if family.first_pool.is_none() {
                family.first_pool = Some(set_count);
                set_count += transitions.gotos(state).len();
            }
        }

        let (mut shared, mut own) = (Vec::new(), Vec::new());
        for production in grammar.augmented_productions() {
            let list =
                if grammar.begins_with_terminal(production) { &mut shared } else { &mut own };
            list.push((grammar.head(production).index(), production));
        }
        let shared = Lists::grouped(grammar.symbol_count(), shared.iter().copied());
        let own = Lists::grouped(grammar.symbol_count(), own.iter().copied());
        Origins { transitions, families, set_count, shared, own }
    }

    /// The number of Follow sets and pools.
    pub fn set_count(&self) -> usize {
        self.set_count
    }

    /// Whether `state` is the first of its family.
    pub fn is_first(&self, state: usize) -> bool {
        self.family(state).first_state == state
    }

    /// Writes down that each pool includes the Follow sets that it stands for.
    pub fn fill_pools(&self, follow: &mut Equations) {
        for p in 0..self.transitions.state_count() {
            let Some(first_pool) = self.family(p).first_pool else { continue };
            for (place, (p_a, _, _)) in self.transitions.numbered_gotos(p).enumerate() {
                follow.include(first_pool + place, p_a);
            }
        }
    }

    /// Replaces `origins` by those of the state `p`.
    pub fn list<'s>(&'s self, p: usize, origins: &mut Vec<Origin<'s>>) {
        origins.clear();
        let family = self.family(p);
        for (place, (p_a, a, _)) in self.transitions.numbered_gotos(p).enumerate() {
            origins.push((p_a, &self.own[a.index()]));
            if family.first_state == p {
                let set = family.first_pool.map_or(p_a, |first_pool| first_pool + place);
                origins.push((set, &self.shared[a.index()]));
            }
        }
    }

    fn family(&self, state: usize) -> &Family {
        &self.families[self.transitions.family_of(state)]
    }
}
