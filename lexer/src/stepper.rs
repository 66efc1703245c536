//! What the scanner needs of an automaton, so that it runs on a whole DFA and on a lazy one.

use crate::{Dfa, State};
use std::hash::Hash;

/// A deterministic automaton, whole or lazy.
pub(crate) trait Stepper {
    type State: Copy + Eq + Hash;
    /// Whether each character that it reads stands for one byte of the input.
    const READS_BYTES: bool = false;

    fn start(&mut self) -> Self::State;
    fn read(&mut self, state: Self::State, c: char) -> Option<Self::State>;
    fn accepts(&self, state: Self::State) -> Option<u32>;

    /// Changes whenever earlier states lose their meaning.
    fn generation(&self) -> usize {
        0
    }
}

impl Stepper for &Dfa {
    type State = State;

    fn start(&mut self) -> State {
        Dfa::START
    }

    fn read(&mut self, state: State, c: char) -> Option<State> {
        Dfa::read(self, state, c)
    }

    fn accepts(&self, state: State) -> Option<u32> {
        Dfa::accepts(self, state)
    }
}

impl<S: Stepper> Stepper for &mut S {
    type State = S::State;

    fn start(&mut self) -> S::State {
        (**self).start()
    }

    fn read(&mut self, state: S::State, c: char) -> Option<S::State> {
        (**self).read(state, c)
    }

    fn accepts(&self, state: S::State) -> Option<u32> {
        (**self).accepts(state)
    }

    fn generation(&self) -> usize {
        (**self).generation()
    }
}
