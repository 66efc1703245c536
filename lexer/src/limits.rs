//! The limits on the size of an automaton, and on the work of building it.
//!
//! One flag, `--max-states`, scales them all. They are kept here so that the files of the
//! algorithms can read like the book.

use crate::regex::{Forest, Node, NodeId};
use complab_source::Limit;

/// The limit on DFA states unless the caller sets another.
pub const DEFAULT_MAX_STATES: usize = 500_000;

pub(crate) fn too_many_states(work: &'static str, limit: usize) -> Limit {
    Limit { work, limit: limit as u64, unit: "states", flag: "--max-states" }
}

pub(crate) fn too_much_work(work: &'static str, limit: u64) -> Limit {
    Limit { work, limit, unit: "steps", flag: "--max-states" }
}

/// `per_state` for each state that is allowed, and at most `ceiling`. A low `--max-states` is meant
/// for the states alone, so it does not lower the other limits.
pub(crate) fn scaled(max_states: usize, per_state: u64, ceiling: u64) -> u64 {
    let states = max_states.max(DEFAULT_MAX_STATES) as u64;
    states.saturating_mul(per_state).min(ceiling)
}

/// Refuses regexes whose NFA would be too large, before it is built. Otherwise gives the steps that
/// may be spent on the NFA's alphabet.
pub(crate) fn check_nfa_size(
    forest: &Forest,
    roots: &[NodeId],
    max_states: usize,
) -> Result<u64, Limit> {
    let limit = scaled(max_states, 8, u64::from(u32::MAX / 4));
    let counts = nfa_state_counts(forest);
    let mut total = 0u64;
    for root in roots {
        total = total.saturating_add(counts[root.index()]);
    }
    if total > limit {
        return Err(too_many_states("the NFA", limit as usize));
    }
    Ok(limit * 8)
}

/// For each node, an upper bound on the states that Thompson's construction adds for it.
fn nfa_state_counts(forest: &Forest) -> Vec<u64> {
    let mut counts: Vec<u64> = Vec::new();
    for node in forest.nodes() {
        let of = |node: NodeId| counts[node.index()];
        let count = match node {
            Node::EmptyWord | Node::EmptyLanguage | Node::Set(_) => 1,
            Node::Concat(left, right) => of(left).saturating_add(of(right)),
            Node::Union(left, right) => of(left).saturating_add(of(right)).saturating_add(3),
            Node::Repeat { operand, min, max } => {
                let copies = u64::from(max.unwrap_or(min).max(1));
                let wrapped_copies = u64::from(max.map_or(1, |max| max - min));
                of(operand).saturating_mul(copies).saturating_add(2 * wrapped_copies)
            }
        };
        counts.push(count);
    }
    counts
}

/// What the subset construction may spend. A DFA of few states can still be costly, if its sets or
/// its alphabet are huge.
pub(crate) struct SubsetBudget {
    max_states: usize,
    max_work: u64,
    work: u64,
}

impl SubsetBudget {
    pub fn new(max_states: usize) -> SubsetBudget {
        let max_work = scaled(max_states, 800, u64::from(u32::MAX) * 4);
        SubsetBudget { max_states, max_work, work: 0 }
    }

    /// Counts `steps` of work.
    #[inline]
    pub fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.work += steps as u64;
        self.check_work(self.work)
    }

    /// Checks the DFA so far: its states, the members of their sets, and the cells of its table.
    pub fn check(&self, states: usize, members: usize, cells: usize) -> Result<(), Limit> {
        if states > self.max_states {
            return Err(too_many_states("the DFA", self.max_states));
        }
        // Memory weighs more than time, as minimisation needs as much again.
        let stored = (cells * 2 + members) as u64;
        self.check_work(self.work + stored * 4)
    }

    #[inline]
    fn check_work(&self, work: u64) -> Result<(), Limit> {
        if work > self.max_work {
            return Err(too_much_work("the construction of the DFA", self.max_work));
        }
        Ok(())
    }
}

/// What a lazy DFA may spend on new states. Moves that it knows already are free.
#[derive(Clone, Debug)]
pub(crate) struct LazyBudget {
    max_work: u64,
    work: u64,
}

impl LazyBudget {
    pub fn new(max_states: usize) -> LazyBudget {
        LazyBudget { max_work: scaled(max_states, 1000, u64::MAX), work: 0 }
    }

    pub fn endless() -> LazyBudget {
        LazyBudget { max_work: u64::MAX, work: 0 }
    }

    pub fn spend(&mut self, steps: usize) {
        self.work += steps as u64;
    }

    /// Counts `steps`, and the look-up in a large table that each new cell needs.
    pub fn spend_on_cell(&mut self, steps: usize) {
        self.spend(steps + 50);
    }

    #[inline]
    pub fn check(&self) -> Result<(), Limit> {
        if self.work > self.max_work {
            return Err(too_much_work("building states as the input needs them", self.max_work));
        }
        Ok(())
    }
}

/// What a method may spend whose working is all kept, to be shown.
pub(crate) struct WorkingBudget {
    name: &'static str,
    max_work: u64,
    work: u64,
}

impl WorkingBudget {
    pub fn new(name: &'static str, max_states: usize) -> WorkingBudget {
        WorkingBudget { name, max_work: scaled(max_states, 10, u64::MAX), work: 0 }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Limit> {
        self.work = self.work.saturating_add(steps as u64);
        if self.work > self.max_work {
            return Err(too_much_work(self.name, self.max_work));
        }
        Ok(())
    }
}
