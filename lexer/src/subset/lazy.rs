//! The subset construction on demand, for automata past the state limit.
//!
//! A cell of Dtran is worked out when the input first needs it. If the table grows too large, it is
//! dropped and begun again. At worst each character needs a new state, and then this is the
//! simulation of an NFA (Dragon book, algorithm 3.22).

use super::accepted_rule;
use super::closures::Closures;
use crate::limits::LazyBudget;
use crate::stepper::Stepper;
use crate::{Nfa, State, Symbol};
use complab_source::{Limit, ListSet};

/// A DFA whose states are made when the input reaches them, and dropped when there are too many.
#[derive(Clone, Debug)]
pub struct LazyDfa {
    nfa: Nfa,
    closures: Closures,
    /// Each state as the kernel of its set.
    dstates: ListSet<State>,
    dtran: Vec<u32>,
    accepts: Vec<Option<u32>>,
    /// The newest state whose whole set was worked out, and that set.
    expanded: Option<State>,
    members: Vec<State>,
    /// How often the table was dropped.
    generation: usize,
    most_words: usize,
    budget: LazyBudget,
}

/// The cells of Dtran that hold no state.
const NOT_YET_KNOWN: u32 = u32::MAX;
const NO_MOVE: u32 = u32::MAX - 1;

/// The table is dropped when it takes this many words of four bytes.
const MOST_WORDS: usize = 32 << 20;
/// The words that a state takes besides its kernel and its row.
const WORDS_OF_STATE: usize = 8;

impl LazyDfa {
    /// Prepares to run `nfa`.
    pub fn new(nfa: &Nfa) -> Result<LazyDfa, Limit> {
        let mut lazy = LazyDfa {
            nfa: nfa.clone(),
            closures: Closures::new(nfa),
            dstates: ListSet::default(),
            dtran: Vec::new(),
            accepts: Vec::new(),
            expanded: None,
            members: Vec::new(),
            generation: 0,
            most_words: MOST_WORDS,
            budget: LazyBudget::endless(),
        };
        lazy.state_for(&[nfa.start()]);
        Ok(lazy)
    }

    /// The earliest rule that matches all of `word`.
    pub fn classify(&mut self, word: &str) -> Option<u32> {
        let mut state = self.start();
        for c in word.chars() {
            state = self.read(state, c)?;
        }
        self.accepts(state)
    }

    /// Makes the automaton give up after an amount of work that grows with `max_states`. From then
    /// on its answers mean nothing, and [`check_work`](Self::check_work) fails.
    #[doc(hidden)]
    pub fn limit_work(&mut self, max_states: usize) {
        self.budget = LazyBudget::new(max_states);
    }

    /// Fails if the automaton has given up.
    #[doc(hidden)]
    pub fn check_work(&self) -> Result<(), Limit> {
        self.budget.check()
    }

    fn cell(&self, t: State, a: Symbol) -> usize {
        t.index() * self.nfa.alphabet().symbols().len() + a.index()
    }

    /// Dtran[T, a] = ε-closure(move(T, a))
    #[cold]
    fn work_out(&mut self, t: State, a: Symbol) -> Option<State> {
        self.budget.check().ok()?;
        self.expand(t);
        let mut moved = Vec::with_capacity(self.members.len());
        for &member in &self.members {
            for (symbols, target) in self.nfa.symbol_edges(member) {
                if symbols.binary_search(&a).is_ok() {
                    moved.push(target);
                }
            }
        }
        self.budget.spend_on_cell(self.members.len() + self.closures.take_work());

        let cell = self.cell(t, a);
        if moved.is_empty() {
            self.dtran[cell] = NO_MOVE;
            return None;
        }
        if self.words() > self.most_words {
            self.begin_again();
            return Some(self.state_for(&moved));
        }
        let u = self.state_for(&moved);
        self.dtran[cell] = u.0;
        Some(u)
    }

    /// The state for ε-closure(`set`), which is added if it is new.
    fn state_for(&mut self, set: &[State]) -> State {
        let (number, is_new) = self.dstates.insert(self.closures.epsilon_closure(set));
        if is_new {
            let row = self.nfa.alphabet().symbols().len();
            self.dtran.resize(self.dtran.len() + row, NOT_YET_KNOWN);
            self.expand(State(number));
            self.accepts.push(accepted_rule(&self.nfa, &self.members));
            self.budget.spend(self.members.len() + row / 4);
        }
        State(number)
    }

    /// Puts the whole set of `state` into `members`.
    fn expand(&mut self, state: State) {
        if self.expanded != Some(state) {
            self.members.clear();
            self.members.extend(self.closures.members(&self.dstates.lists()[state.index()]));
            self.expanded = Some(state);
        }
    }

    fn words(&self) -> usize {
        self.dstates.lists().items().len() + self.dtran.len() + self.accepts.len() * WORDS_OF_STATE
    }

    /// Drops all states but the start state.
    fn begin_again(&mut self) {
        self.dstates = ListSet::default();
        self.dtran.clear();
        self.accepts.clear();
        self.expanded = None;
        self.generation += 1;
        self.state_for(&[self.nfa.start()]);
    }
}

impl Stepper for LazyDfa {
    type State = State;

    fn start(&mut self) -> State {
        State(0)
    }

    #[inline]
    fn read(&mut self, state: State, c: char) -> Option<State> {
        let a = self.nfa.alphabet().symbol_of(c)?;
        match self.dtran[self.cell(state, a)] {
            NO_MOVE => None,
            NOT_YET_KNOWN => self.work_out(state, a),
            next => Some(State(next)),
        }
    }

    #[inline]
    fn accepts(&self, state: State) -> Option<u32> {
        self.accepts[state.index()]
    }

    fn generation(&self) -> usize {
        self.generation
    }
}

#[cfg(test)]
mod tests {
    use crate::{DEFAULT_MAX_STATES, LazyDfa, Regex, Syntax, thompson};

    #[test]
    fn the_answers_stay_right_when_the_table_is_dropped() {
        let regex = Regex::parse("[ab]*a[ab]{8}", Syntax::Standard).unwrap();
        let mut lazy = LazyDfa::new(&thompson(&regex, DEFAULT_MAX_STATES).unwrap()).unwrap();
        lazy.most_words = 300;
        let mut rng = fastrand::Rng::with_seed(1);
        for length in 9..200 {
            let word: String = (0..length).map(|_| rng.char('a'..='b')).collect();
            assert_eq!(lazy.classify(&word).is_some(), word[length - 9..].starts_with('a'));
        }
        assert!(lazy.generation > 100);
    }
}
