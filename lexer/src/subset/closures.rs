//! ε-closures, in a form that is quick to compare and to store.
//!
//! The book keeps each DFA state's whole ε-closure. Here a closure is known by its *kernel*: those
//! members that are the NFA's start state or the target of an edge that reads a symbol.
//!
//! ```text
//!   (a|b)*abb, state B     closure {1, 2, 3, 4, 6, 7, 8}     kernel {3, 8}
//! ```
//!
//! Two closures are equal exactly when their kernels are, so the DFA is the book's. The gain is
//! that ε edges are followed once for each DFA state, and not once for each cell of its table.

use crate::{Nfa, State};
use complab_source::Lists;

#[derive(Clone, Debug)]
pub(super) struct Closures {
    /// The ε edges, each shortened past states that only pass on to one other.
    shortcuts: Lists<State>,
    may_be_in_kernel: Vec<bool>,
    /// Whether an ε edge enters a kernel state. None does in Thompson's NFA.
    kernels_grow: bool,
    /// The number of the last search that saw each state. No marks need to be cleared this way.
    seen_in_search: Vec<u32>,
    search: u32,
    members: Vec<State>,
    kernel: Vec<State>,
    /// The edges followed since [`Closures::take_work`].
    work: usize,
}

impl Closures {
    pub fn new(nfa: &Nfa) -> Closures {
        let mut may_be_in_kernel = vec![false; nfa.states().len()];
        may_be_in_kernel[nfa.start().index()] = true;
        for &(_, target) in nfa.moves.items() {
            may_be_in_kernel[target.index()] = true;
        }
        let shortcuts = shortcuts(nfa, &may_be_in_kernel);
        Closures {
            kernels_grow: shortcuts.items().iter().any(|target| may_be_in_kernel[target.index()]),
            shortcuts,
            may_be_in_kernel,
            seen_in_search: vec![0; nfa.states().len()],
            search: 0,
            members: Vec::new(),
            kernel: Vec::new(),
            work: 0,
        }
    }

    /// The states that a kernel can have, in order.
    pub fn possible_kernel_members(&self) -> Vec<State> {
        let all = (0..self.may_be_in_kernel.len() as u32).map(State);
        all.filter(|state| self.may_be_in_kernel[state.index()]).collect()
    }

    /// ε-closure(`t`) as its sorted kernel. `t` is the start state, or the result of a move.
    #[inline]
    pub fn epsilon_closure<'a>(&'a mut self, t: &'a [State]) -> &'a [State] {
        // In Thompson's NFA, a move from sorted states gives a sorted kernel.
        if !self.kernels_grow && t.is_sorted_by(|earlier, later| earlier < later) {
            return t;
        }
        self.kernel.clear();
        if self.kernels_grow {
            self.members(t);
            for &member in &self.members {
                if self.may_be_in_kernel[member.index()] {
                    self.kernel.push(member);
                }
            }
        } else {
            self.kernel.extend_from_slice(t);
        }
        self.kernel.sort_unstable();
        self.kernel.dedup();
        &self.kernel
    }

    /// The closure that `kernel` stands for, sorted, less members that only pass on to one other.
    pub fn members(&mut self, kernel: &[State]) -> &[State] {
        if self.search == u32::MAX {
            self.seen_in_search.fill(0);
            self.search = 0;
        }
        self.search += 1;
        self.members.clear();
        self.members.extend_from_slice(kernel);
        for state in kernel {
            self.seen_in_search[state.index()] = self.search;
        }
        let mut next = 0;
        while let Some(state) = self.members.get(next) {
            let targets = &self.shortcuts[state.index()];
            self.work += targets.len();
            for &target in targets {
                if self.seen_in_search[target.index()] != self.search {
                    self.seen_in_search[target.index()] = self.search;
                    self.members.push(target);
                }
            }
            next += 1;
        }
        // This sort notices that the kernel is in order already.
        self.members.sort();
        &self.members
    }

    /// The work done since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }
}

/// The ε edges of `nfa`, with `p ─ε─▶ q ─ε─▶ r` made `p ─ε─▶ r` if q has no other use.
fn shortcuts(nfa: &Nfa, may_be_in_kernel: &[bool]) -> Lists<State> {
    let mut leads_to: Vec<State> = nfa.states().collect();
    // Only edges to a higher number are shortened. That needs one pass and cannot loop, and the
    // long chains at the end of a large union all point that way.
    for index in (0..leads_to.len()).rev() {
        let state = leads_to[index];
        let has_use =
            may_be_in_kernel[index] || nfa.accepts(state).is_some() || !nfa.moves[index].is_empty();
        if let [only] = *nfa.epsilon_moves(state)
            && only > state
            && !has_use
        {
            leads_to[index] = leads_to[only.index()];
        }
    }
    let mut shortcuts = Lists::default();
    for state in nfa.states() {
        shortcuts.push(nfa.epsilon_moves(state).iter().map(|target| leads_to[target.index()]));
    }
    shortcuts
}
