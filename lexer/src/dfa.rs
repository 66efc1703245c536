//! Deterministic automata.

use crate::{Alphabet, State, Symbol};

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

pub(crate) const NO_MOVE: u32 = u32::MAX;

impl Dfa {
    /// The start state of every DFA.
    pub const START: State = State(0);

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

    /// Runs the automaton on `word`.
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
