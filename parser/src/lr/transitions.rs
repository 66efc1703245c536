//! How the transitions of an LR automaton are stored.
//!
//! A *shift* is a transition on a terminal, and a *goto* is one on a nonterminal. The states of a
//! family (see `families.rs`) have the same shifts, which are stored once.

use crate::{Grammar, Symbol};
use complab_source::Lists;

/// A symbol, and the state that it leads to.
pub(super) type Transition = (Symbol, u32);

/// The transitions of all states. Each list is sorted by symbol.
#[derive(Clone, Debug)]
pub(super) struct Transitions {
    /// The last terminal. The nonterminals come after it.
    end: Symbol,
    family_of: Vec<u32>,
    /// For each family.
    shifts: Lists<Transition>,
    /// For each state.
    gotos: Lists<Transition>,
}

impl Transitions {
    pub fn new(grammar: &Grammar) -> Transitions {
        Transitions {
            end: grammar.end(),
            family_of: Vec::new(),
            shifts: Lists::default(),
            gotos: Lists::default(),
        }
    }

    /// Adds a state that begins a new family. Its `transitions` are sorted by symbol.
    pub fn add_state(&mut self, transitions: &[Transition]) {
        let shift_count = transitions.partition_point(|&(symbol, _)| symbol <= self.end);
        let (shifts, gotos) = transitions.split_at(shift_count);
        self.shifts.push(shifts.iter().copied());
        self.add_state_to_family(self.shifts.len() - 1, gotos);
    }

    /// Adds a state that has the shifts of `family`.
    pub fn add_state_to_family(&mut self, family: usize, gotos: &[Transition]) {
        self.family_of.push(family as u32);
        self.gotos.push(gotos.iter().copied());
    }

    pub fn state_count(&self) -> usize {
        self.family_of.len()
    }

    pub fn family_count(&self) -> usize {
        self.shifts.len()
    }

    /// Families are numbered in the order of their first states.
    #[inline]
    pub fn family_of(&self, state: usize) -> usize {
        self.family_of[state] as usize
    }

    #[inline]
    pub fn shifts(&self, state: usize) -> &[Transition] {
        &self.shifts[self.family_of(state)]
    }

    #[inline]
    pub fn gotos(&self, state: usize) -> &[Transition] {
        &self.gotos[state]
    }

    /// The state that `symbol` leads to from `state`.
    #[inline]
    pub fn target(&self, state: usize, symbol: Symbol) -> Option<usize> {
        let list = if symbol <= self.end { self.shifts(state) } else { self.gotos(state) };
        let (_, target) = list[place_of(symbol, list)?];
        Some(target as usize)
    }

    /// How many transitions are stored.
    pub fn size(&self) -> usize {
        self.shifts.items().len() + self.goto_count()
    }

    /// The number of gotos of all states.
    pub fn goto_count(&self) -> usize {
        self.gotos.items().len()
    }

    /// The gotos are numbered through all states. This is the number of the first one of `state`.
    #[inline]
    pub fn first_goto_number(&self, state: usize) -> usize {
        self.gotos.range(state).start
    }

    /// The number of the goto from `state` on `symbol`, if there is one.
    #[inline]
    pub fn goto_number(&self, state: usize, symbol: Symbol) -> Option<usize> {
        Some(self.first_goto_number(state) + place_of(symbol, self.gotos(state))?)
    }

    /// The gotos from `state`: each one's number, nonterminal and target.
    #[inline]
    pub fn numbered_gotos(&self, state: usize) -> impl Iterator<Item = (usize, Symbol, usize)> {
        let numbered = self.gotos.range(state).zip(self.gotos(state));
        numbered.map(|(number, &(nonterminal, target))| (number, nonterminal, target as usize))
    }
}

#[inline]
fn place_of(symbol: Symbol, list: &[Transition]) -> Option<usize> {
    list.binary_search_by_key(&symbol, |&(label, _)| label).ok()
}
