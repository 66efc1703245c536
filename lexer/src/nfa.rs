//! Nondeterministic automata. The two operations on their sets of states, ε-closure and move, are
//! beside the subset construction in `subset.rs`.

use crate::{Alphabet, CharSet, Symbol};
use complab_source::{Limit, Lists};

/// A state of an [`Nfa`] or a [`Dfa`](crate::Dfa).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State(pub(crate) u32);

impl State {
    /// The state's number.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A nondeterministic finite automaton, perhaps with ε moves.
#[derive(Clone, Debug)]
pub struct Nfa {
    start: State,
    accepts: Vec<Option<u32>>,
    epsilon: Lists<State>,
    /// Each move's label, as an index into `sets`, and its target.
    pub(crate) moves: Lists<(u32, State)>,
    pub(crate) sets: Vec<CharSet>,
    pub(crate) symbols_of_set: Lists<Symbol>,
    alphabet: Alphabet,
}

/// Collects the states and edges of an [`Nfa`] in any order.
#[derive(Default)]
pub(crate) struct NfaBuilder {
    pub accepts: Vec<Option<u32>>,
    epsilon: Vec<(State, State)>,
    moves: Vec<(State, u32, State)>,
}

impl NfaBuilder {
    pub fn add_state(&mut self) -> State {
        self.accepts.push(None);
        State(self.accepts.len() as u32 - 1)
    }

    /// Makes `state` an accepting state of `rule`.
    pub fn accept(&mut self, state: State, rule: u32) {
        self.accepts[state.index()] = Some(rule);
    }

    pub fn add_epsilon(&mut self, from: State, to: State) {
        self.epsilon.push((from, to));
    }

    pub fn add_edge(&mut self, from: State, set: u32, to: State) {
        self.moves.push((from, set, to));
    }

    pub fn finish(self, start: State, sets: Vec<CharSet>, budget: u64) -> Result<Nfa, Limit> {
        let (alphabet, symbols_of_set) = Alphabet::partition(&sets, budget)?;
        let count = self.accepts.len();
        let epsilon =
            Lists::grouped(count, self.epsilon.iter().map(|&(from, to)| (from.index(), to)));
        let moves = Lists::grouped(
            count,
            self.moves.iter().map(|&(from, set, to)| (from.index(), (set, to))),
        );
        Ok(Nfa { start, accepts: self.accepts, epsilon, moves, sets, symbols_of_set, alphabet })
    }
}

impl Nfa {
    /// The automaton in a form that can grow, and the sets of characters that its edges refer to.
    pub(crate) fn into_builder(self) -> (NfaBuilder, Vec<CharSet>) {
        let mut builder = NfaBuilder { accepts: self.accepts.clone(), ..NfaBuilder::default() };
        for state in self.states() {
            for &target in self.epsilon_moves(state) {
                builder.add_epsilon(state, target);
            }
            for &(set, target) in &self.moves[state.index()] {
                builder.add_edge(state, set, target);
            }
        }
        (builder, self.sets)
    }
    /// The start state.
    pub fn start(&self) -> State {
        self.start
    }

    /// The states in order.
    pub fn states(&self) -> impl ExactSizeIterator<Item = State> + Clone + use<> {
        (0..self.accepts.len() as u32).map(State)
    }

    /// The state of that number.
    pub fn state(&self, index: usize) -> Option<State> {
        (index < self.accepts.len()).then_some(State(index as u32))
    }

    /// The input symbols.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The rule that `state` accepts, if it is accepting. A lone regex is rule 0.
    #[inline]
    pub fn accepts(&self, state: State) -> Option<u32> {
        self.accepts[state.index()]
    }

    /// The targets of the ε moves from `state`.
    #[inline]
    pub fn epsilon_moves(&self, state: State) -> &[State] {
        &self.epsilon[state.index()]
    }

    /// The moves from `state` that read a character.
    pub fn edges(&self, state: State) -> impl Iterator<Item = (&CharSet, State)> {
        self.moves[state.index()].iter().map(|&(set, target)| (&self.sets[set as usize], target))
    }

    /// The targets of the moves from `states`, for each symbol that has any, in order.
    pub fn steps(&self, states: &[State]) -> Vec<(Symbol, Vec<State>)> {
        let mut pairs: Vec<(Symbol, State)> = Vec::new();
        for &state in states {
            for (symbols, target) in self.symbol_edges(state) {
                pairs.extend(symbols.iter().map(|&symbol| (symbol, target)));
            }
        }
        pairs.sort_unstable();
        pairs.dedup();

        let mut steps = Vec::new();
        for run in pairs.chunk_by(|a, b| a.0 == b.0) {
            let (symbol, _) = run[0];
            steps.push((symbol, run.iter().map(|&(_, target)| target).collect()));
        }
        steps
    }

    /// As [`edges`](Self::edges), with each label as its symbols, which are sorted.
    #[inline]
    pub(crate) fn symbol_edges(&self, state: State) -> impl Iterator<Item = (&[Symbol], State)> {
        let edges = self.moves[state.index()].iter();
        edges.map(|&(set, target)| (&self.symbols_of_set[set as usize], target))
    }

    /// Whether there is no ε move, and never a choice between two moves.
    pub fn is_deterministic(&self) -> bool {
        let has_choice = |state| self.steps(&[state]).iter().any(|(_, targets)| targets.len() > 1);
        !self.has_epsilon_moves() && !self.states().any(has_choice)
    }

    /// Whether any state has an ε move.
    pub fn has_epsilon_moves(&self) -> bool {
        !self.epsilon.items().is_empty()
    }
}
