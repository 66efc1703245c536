//! The subset construction (Dragon book, algorithm 3.20).
//!
//! The book keeps each state's whole ε-closure. This code keeps its *kernel*: the members that are
//! the start state or the target of a move. Equal closures have equal kernels, so the states are
//! the book's, and a closure is computed once for each state instead of once for each move.

use crate::dfa::{Dfa, NO_MOVE};
use crate::{Nfa, State};
use complab_source::{Limit, ListSet, Lists};

/// The limit on DFA states unless the caller sets another.
pub const DEFAULT_MAX_STATES: usize = 500_000;

/// The DFA of an NFA, and the set of NFA states behind each of its states.
#[derive(Clone, Debug)]
pub struct Subsets {
    pub(crate) dfa: Dfa,
    kernels: Lists<State>,
}

impl Subsets {
    /// The automaton. A state accepts the earliest rule that any of its members does.
    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    /// The states of `nfa`, the automaton that this was built from, that `state` stands for.
    pub fn members(&self, nfa: &Nfa, state: State) -> Vec<State> {
        nfa.closure(&self.kernels[state.index()])
    }
}

pub(crate) fn too_many_states(work: &'static str, limit: usize) -> Limit {
    Limit { work, limit: limit as u64, unit: "states", flag: "--max-states" }
}

pub(crate) fn too_much_work(work: &'static str, limit: u64) -> Limit {
    Limit { work, limit, unit: "steps", flag: "--max-states" }
}

/// Builds the DFA of `nfa`, unless it has more than `max_states` states, or fewer that are as
/// costly.
pub fn subset_construction(nfa: &Nfa, max_states: usize) -> Result<Subsets, Limit> {
    let budget = (max_states.max(DEFAULT_MAX_STATES) as u64)
        .saturating_mul(800)
        .min(u64::from(u32::MAX) * 4);
    let mut closures = Closures::new(nfa);
    let mut kernels = ListSet::default();
    let mut kernel = vec![nfa.start()];
    closures.complete(&mut kernel);
    kernels.insert(&kernel);

    let mut dfa = Dfa { alphabet: nfa.alphabet().clone(), table: Vec::new(), accepts: Vec::new() };
    let mut targets: Vec<Vec<State>> = vec![Vec::new(); nfa.alphabet().symbols().len()];
    let mut work = 0;
    while dfa.accepts.len() < kernels.lists().len() {
        let mut accepts = None;
        for &member in closures.of(&kernels.lists()[dfa.accepts.len()]) {
            if let Some(rule) = nfa.accepts(member) {
                accepts = Some(rule.min(accepts.unwrap_or(rule)));
            }
            for &(set, target) in &nfa.moves[member.index()] {
                let symbols = &nfa.symbols_of_set[set as usize];
                work += symbols.len() as u64;
                symbols.iter().for_each(|symbol| targets[symbol.index()].push(target));
            }
            if work > budget {
                return Err(too_much_work("the subset construction", budget));
            }
        }
        dfa.accepts.push(accepts);
        for kernel in &mut targets {
            if kernel.is_empty() {
                dfa.table.push(NO_MOVE);
                continue;
            }
            closures.complete(kernel);
            dfa.table.push(kernels.insert(kernel).0);
            kernel.clear();
        }
        if kernels.lists().len() > max_states {
            return Err(too_many_states("the DFA", max_states));
        }
        // Memory weighs more than time, as minimisation needs as much again.
        let stored = (dfa.table.len() * 2 + kernels.lists().items().len()) as u64;
        if work + closures.work + stored * 4 > budget {
            return Err(too_much_work("the subset construction", budget));
        }
    }
    Ok(Subsets { dfa, kernels: kernels.into_lists() })
}

/// Computes ε-closures without the members that neither move, accept nor belong to a kernel.
struct Closures {
    /// The ε moves, each shortened past states that only pass on to one other.
    shortcuts: Lists<State>,
    may_be_in_kernel: Vec<bool>,
    /// Whether an ε move enters a kernel state. None does in Thompson's NFA.
    kernels_grow: bool,
    seen_in_round: Vec<u32>,
    round: u32,
    members: Vec<State>,
    work: u64,
}

impl Closures {
    fn new(nfa: &Nfa) -> Closures {
        let count = nfa.states().len();
        let mut may_be_in_kernel = vec![false; count];
        may_be_in_kernel[nfa.start().index()] = true;
        nfa.moves.items().iter().for_each(|&(_, target)| may_be_in_kernel[target.index()] = true);

        // Looking forwards only needs one pass and cannot loop; the long chains of a big union all
        // point forwards.
        let mut leads_to: Vec<State> = nfa.states().collect();
        for index in (0..count).rev() {
            let state = leads_to[index];
            let matters = may_be_in_kernel[index]
                || nfa.accepts(state).is_some()
                || !nfa.moves[index].is_empty();
            if let [only] = *nfa.epsilon_moves(state)
                && only > state
                && !matters
            {
                leads_to[index] = leads_to[only.index()];
            }
        }
        let mut shortcuts = Lists::default();
        for state in nfa.states() {
            shortcuts.push(nfa.epsilon_moves(state).iter().map(|target| leads_to[target.index()]));
        }
        let kernels_grow = shortcuts.items().iter().any(|target| may_be_in_kernel[target.index()]);
        let seen_in_round = vec![0; count];
        Closures {
            shortcuts,
            may_be_in_kernel,
            kernels_grow,
            seen_in_round,
            round: 0,
            members: Vec::new(),
            work: 0,
        }
    }

    fn of(&mut self, kernel: &[State]) -> &[State] {
        self.round += 1;
        self.members.clear();
        self.members.extend(kernel);
        kernel.iter().for_each(|state| self.seen_in_round[state.index()] = self.round);
        let mut next = 0;
        while let Some(state) = self.members.get(next) {
            for &target in &self.shortcuts[state.index()] {
                self.work += 1;
                if std::mem::replace(&mut self.seen_in_round[target.index()], self.round)
                    != self.round
                {
                    self.members.push(target);
                }
            }
            next += 1;
        }
        &self.members
    }

    /// Turns the targets of a move into the kernel of their closure.
    fn complete(&mut self, targets: &mut Vec<State>) {
        if self.kernels_grow {
            self.of(targets);
            targets.clear();
            targets
                .extend(self.members.iter().filter(|state| self.may_be_in_kernel[state.index()]));
        }
        targets.sort_unstable();
        targets.dedup();
    }
}
