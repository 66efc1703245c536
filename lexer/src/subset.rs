//! The subset construction: from an NFA to a DFA (Dragon book, algorithm 3.20).
//!
//! After reading some input, an NFA can be in any of a *set* of states. Each such set becomes one
//! state of the DFA. The book's names are used here:
//!
//! | Name | Meaning |
//! |---|---|
//! | ε-closure(T) | The NFA states that the set T reaches on ε edges alone |
//! | move(T, a) | The NFA states that T reaches on one edge labelled a |
//! | Dstates | The sets found so far, which are the DFA's states |
//! | Dtran | The DFA's transition table |
//!
//! [`Nfa::closure`] and [`Nfa::step`], below, are ε-closure and move exactly as the book has them.
//! They give the working that `--steps` shows. The main loop gets the same sets faster from
//! [`Closures`] and [`Moves`], and a test compares the two. To save memory, Dstates keeps only the
//! *kernel* of each set: the members that the ε-closure started from. [`Closures::members`] gives
//! the others back. If a small NFA turns out to have a large DFA, [`WordNfa`] takes over.

mod closures;
mod lazy;
mod moves;
mod word_sets;

pub use lazy::LazyDfa;

use crate::limits::SubsetBudget;
use crate::{Dfa, Nfa, State, Symbol};
use closures::Closures;
use complab_source::{Limit, ListSet, Lists};
use moves::Moves;
use rustc_hash::FxHashSet;
use word_sets::{WordNfa, WordSets};

/// A DFA with this many states is large enough to repay the tables of a [`WordNfa`].
const MANY_STATES: usize = 256;

/// Builds the DFA of `nfa`. It stops at `max_states` states, or sooner if the sets are very large.
///
/// ```
/// use complab_lexer::{DEFAULT_MAX_STATES, Regex, Syntax, subset_construction, thompson};
///
/// let regex = Regex::parse("(a|b)*abb", Syntax::Standard).unwrap();
/// let nfa = thompson(&regex, DEFAULT_MAX_STATES).unwrap();
/// let subsets = subset_construction(&nfa, DEFAULT_MAX_STATES).unwrap();
/// assert_eq!(subsets.dfa().states().len(), 5); // A to E in the book's figure 3.35
/// ```
pub fn subset_construction(nfa: &Nfa, max_states: usize) -> Result<Subsets, Limit> {
    let mut closures = Closures::new(nfa);
    let mut moves = Moves::new(nfa);
    let mut budget = SubsetBudget::new(max_states);
    let mut dstates = Dstates::default();
    let mut dtran = Dfa::without_states(nfa.alphabet().clone());

    // Figure 3.32. Initially, ε-closure(s0) is the only state in Dstates, and it is unmarked.
    dstates.add_if_new(closures.epsilon_closure(&[nfa.start()]));

    // While there is an unmarked state T in Dstates, mark T.
    while let Some(t) = dstates.mark_next() {
        let members_of_t = closures.members(dstates.set(t));
        dtran.add_state(accepted_rule(nfa, members_of_t));
        moves.compute_from(members_of_t, &mut budget)?;

        for a in nfa.alphabet().symbols() {
            // The empty set would be the dead state, which is left out.
            if moves.on(a).is_empty() {
                continue;
            }
            // U = ε-closure(move(T, a)). If U is not in Dstates, add it as an unmarked state.
            let u = dstates.add_if_new(closures.epsilon_closure(moves.on(a)));
            // Dtran[T, a] = U
            dtran.set_move(t, a, u);
        }

        budget.spend(closures.take_work())?;
        budget.check(dstates.len(), dstates.member_count(), dtran.table.len())?;
        if t.index() == MANY_STATES
            && let Some(in_words) = WordNfa::new(nfa)
        {
            return in_words.subset_construction(max_states);
        }
    }
    Ok(Subsets { dfa: dtran, kernels: Kernels::Lists(dstates.sets.into_lists()) })
}

/// A set is accepting if any of its members is. Among several rules, the earliest wins.
fn accepted_rule(nfa: &Nfa, members: &[State]) -> Option<u32> {
    members.iter().filter_map(|&member| nfa.accepts(member)).min()
}

impl Nfa {
    /// ε-closure(T): all that the states of `t` reach without reading, sorted (figure 3.33).
    pub fn closure(&self, t: &[State]) -> Vec<State> {
        let mut stack = t.to_vec();
        let mut closure: FxHashSet<State> = t.iter().copied().collect();
        while let Some(state) = stack.pop() {
            for &u in self.epsilon_moves(state) {
                let is_new = closure.insert(u);
                if is_new {
                    stack.push(u);
                }
            }
        }
        let mut sorted: Vec<State> = closure.into_iter().collect();
        sorted.sort_unstable();
        sorted
    }

    /// move(T, a): all that the states of `t` reach by one edge that reads `a`, sorted.
    ///
    /// It has another name here because `move` is a keyword of Rust.
    pub fn step(&self, t: &[State], a: Symbol) -> Vec<State> {
        let mut targets = Vec::new();
        for &state in t {
            for (symbols, target) in self.symbol_edges(state) {
                if symbols.binary_search(&a).is_ok() {
                    targets.push(target);
                }
            }
        }
        targets.sort_unstable();
        targets.dedup();
        targets
    }
}

/// The book's Dstates. States are marked in the order in which they were added, so those before
/// `marked` are marked and the others are not.
#[derive(Default)]
struct Dstates {
    /// Each set in the short form that [`Closures::epsilon_closure`] gives.
    sets: ListSet<State>,
    marked: usize,
}

impl Dstates {
    /// The DFA state for `set`. A set that was not seen before becomes a new, unmarked state.
    #[inline]
    fn add_if_new(&mut self, set: &[State]) -> State {
        let (number, _is_new) = self.sets.insert(set);
        State(number)
    }

    /// Marks the first unmarked state, if there is one.
    fn mark_next(&mut self) -> Option<State> {
        if self.marked == self.len() {
            return None;
        }
        let state = State(self.marked as u32);
        self.marked += 1;
        Some(state)
    }

    fn set(&self, state: State) -> &[State] {
        &self.sets.lists()[state.index()]
    }

    fn len(&self) -> usize {
        self.sets.lists().len()
    }

    fn member_count(&self) -> usize {
        self.sets.lists().items().len()
    }
}

/// The DFA of an NFA, and the set of NFA states behind each of its states.
#[derive(Clone, Debug)]
pub struct Subsets {
    pub(crate) dfa: Dfa,
    kernels: Kernels,
}

#[derive(Clone, Debug)]
enum Kernels {
    Lists(Lists<State>),
    Words(WordSets),
}

impl Subsets {
    /// The automaton. A state accepts the earliest rule that any of its members does.
    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    /// The states of `nfa`, the automaton that this was built from, that `state` stands for.
    pub fn members(&self, nfa: &Nfa, state: State) -> Vec<State> {
        match &self.kernels {
            Kernels::Lists(lists) => nfa.closure(&lists[state.index()]),
            Kernels::Words(words) => nfa.closure(&words.kernel(state)),
        }
    }
}
