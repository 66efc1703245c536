//! Deterministic automata.

use crate::{Alphabet, CharSet, State, Symbol};

/// A deterministic finite automaton. A move that could never lead to acceptance may be missing.
#[derive(Clone, Debug)]
pub struct Dfa {
    pub(crate) alphabet: Alphabet,
    /// One row of targets for each state.
    pub(crate) table: Vec<u32>,
    pub(crate) accepts: Vec<Option<u32>>,
}

/// The way that a word takes through a [`Dfa`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Walk {
    /// The start state, and the state after each character that could be read.
    pub states: Vec<State>,
    /// The first character that had no move.
    pub stuck_on: Option<char>,
    /// The class of the word, if it is accepted.
    pub accepted: Option<u32>,
}

/// Why a [`Dfa`] does not accept a word.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// The state in which the automaton stopped.
    pub state: State,
    /// How many characters it had read.
    pub position: usize,
    /// The character that it had no move for, or `None` if the word ended too soon.
    pub found: Option<char>,
    /// The characters that it has a move for.
    pub expected: CharSet,
    /// Whether the word could have ended there.
    pub may_end: bool,
}

const NO_MOVE: u32 = u32::MAX;

impl Dfa {
    /// The start state of every DFA.
    pub const START: State = State(0);

    /// An automaton to which [`add_state`](Self::add_state) must still add the start state.
    pub(crate) fn without_states(alphabet: Alphabet) -> Dfa {
        Dfa { alphabet, table: Vec::new(), accepts: Vec::new() }
    }

    /// Adds a state that has no move yet, with the class that it accepts.
    #[inline]
    pub(crate) fn add_state(&mut self, accepts: Option<u32>) -> State {
        self.table.resize(self.table.len() + self.alphabet.symbols().len(), NO_MOVE);
        self.accepts.push(accepts);
        State(self.accepts.len() as u32 - 1)
    }

    #[inline]
    pub(crate) fn set_move(&mut self, from: State, symbol: Symbol, to: State) {
        self.table[from.index() * self.alphabet.symbols().len() + symbol.index()] = to.0;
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

    /// The class that `state` accepts, if it is accepting.
    #[inline]
    pub fn accepts(&self, state: State) -> Option<u32> {
        self.accepts[state.index()]
    }

    /// The move from `state` on `symbol`.
    #[inline]
    pub fn next(&self, state: State, symbol: Symbol) -> Option<State> {
        let target = self.table[state.index() * self.alphabet.symbols().len() + symbol.index()];
        (target != NO_MOVE).then_some(State(target))
    }

    /// The move from `state` on the character `c`.
    #[inline]
    pub fn read(&self, state: State, c: char) -> Option<State> {
        self.next(state, self.alphabet.symbol_of(c)?)
    }

    /// The moves that `state` has.
    pub fn moves(&self, state: State) -> impl Iterator<Item = (Symbol, State)> + Clone {
        self.alphabet.symbols().filter_map(move |symbol| Some((symbol, self.next(state, symbol)?)))
    }

    /// Why a walk through this automaton did not accept. `None` if it did.
    pub fn rejection(&self, walk: &Walk) -> Option<Rejection> {
        if walk.accepted.is_some() {
            return None;
        }
        let state = *walk.states.last()?;
        Some(Rejection {
            state,
            position: walk.states.len() - 1,
            found: walk.stuck_on,
            expected: self.alphabet.union(self.moves(state).map(|(symbol, _)| symbol)),
            may_end: self.accepts(state).is_some(),
        })
    }

    /// Runs the automaton on `word` (Dragon book, algorithm 3.18).
    pub fn walk(&self, word: &str) -> Walk {
        let mut states = vec![Dfa::START];
        let mut at = Dfa::START;
        for c in word.chars() {
            let Some(next) = self.read(at, c) else {
                return Walk { states, stuck_on: Some(c), accepted: None };
            };
            states.push(next);
            at = next;
        }
        Walk { states, stuck_on: None, accepted: self.accepts(at) }
    }
}
