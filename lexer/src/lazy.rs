//! Matching without the whole DFA, through regex-automata's lazy DFA, for automata past the state
//! limit.

use crate::Nfa;
use crate::limits::too_many_states;
use crate::stepper::Stepper;
use complab_source::Limit;
use regex_automata::hybrid::{LazyStateID, dfa};
use regex_automata::nfa::thompson::{BuildError, Builder, NFA, Transition};
use regex_automata::util::primitives::StateID;
use regex_automata::{Anchored, MatchKind, util::start};
use regex_syntax::utf8::Utf8Sequences;

/// A DFA whose states are made when the input reaches them, and dropped when there are too many.
#[derive(Clone, Debug)]
pub struct LazyDfa {
    dfa: dfa::DFA,
    cache: dfa::Cache,
    /// What each of regex-automata's patterns stands for; the least wins.
    rule_of_pattern: Vec<u32>,
}

const MEMORY: usize = 256 << 20;

impl LazyDfa {
    /// Prepares to run `nfa`.
    pub fn new(nfa: &Nfa) -> Result<LazyDfa, Limit> {
        let too_large =
            || too_many_states("the lazy DFA's NFA", MEMORY / size_of::<Transition>() / 4);
        let (bytes, rule_of_pattern) = over_bytes(nfa).map_err(|_| too_large())?;
        let config = dfa::Config::new()
            .match_kind(MatchKind::All)
            .cache_capacity(MEMORY)
            .skip_cache_capacity_check(true);
        let dfa =
            dfa::Builder::new().configure(config).build_from_nfa(bytes).map_err(|_| too_large())?;
        Ok(LazyDfa { cache: dfa.create_cache(), dfa, rule_of_pattern })
    }

    /// The earliest rule that matches all of `word`.
    pub fn classify(&mut self, word: &str) -> Option<u32> {
        let start = self.start();
        let end = word.chars().try_fold(start, |state, c| self.read(state, c))?;
        self.accepts(end)
    }
}

const NEVER_GIVES_UP: &str = "a lazy DFA with no limit on clearing its cache does not fail";

impl Stepper for LazyDfa {
    type State = LazyStateID;

    fn start(&mut self) -> LazyStateID {
        let config = start::Config::new().anchored(Anchored::Yes);
        let start = self.dfa.start_state(&mut self.cache, &config).expect(NEVER_GIVES_UP);
        self.dfa.next_state(&mut self.cache, start, END_OF_CHAR).expect(NEVER_GIVES_UP)
    }

    fn read(&mut self, state: LazyStateID, c: char) -> Option<LazyStateID> {
        // Each character is followed by `END_OF_CHAR`, because regex-automata reports a match one
        // byte late.
        let mut buffer = [END_OF_CHAR; 5];
        let length = c.encode_utf8(&mut buffer).len();
        let next = |state, &byte: &u8| {
            self.dfa.next_state(&mut self.cache, state, byte).expect(NEVER_GIVES_UP)
        };
        let state = buffer[..=length].iter().fold(state, next);
        (!state.is_dead()).then_some(state)
    }

    fn accepts(&self, state: LazyStateID) -> Option<u32> {
        let count = if state.is_match() { self.dfa.match_len(&self.cache, state) } else { 0 };
        (0..count)
            .map(|index| self.rule_of_pattern[self.dfa.match_pattern(&self.cache, state, index)])
            .min()
    }

    fn generation(&self) -> usize {
        self.cache.clear_count()
    }
}

/// A byte that UTF-8 never uses.
const END_OF_CHAR: u8 = 0xff;

/// The same automaton over UTF-8, with one pattern for each accepting state.
fn over_bytes(nfa: &Nfa) -> Result<(NFA, Vec<u32>), Box<BuildError>> {
    let mut builder = Builder::new();
    builder.set_size_limit(Some(MEMORY))?;
    let mut rule_of_pattern = Vec::new();
    // Each state twice: ready to read a character, and waiting for the end of the one just read.
    let mut twins: Vec<(StateID, StateID)> = Vec::new();
    for state in nfa.states() {
        let (ready, waiting) = (builder.add_union(Vec::new())?, builder.add_union(Vec::new())?);
        let ended =
            builder.add_range(Transition { start: END_OF_CHAR, end: END_OF_CHAR, next: ready })?;
        builder.patch(waiting, ended)?;
        if let Some(rule) = nfa.accepts(state) {
            builder.start_pattern()?;
            let matched = builder.add_match()?;
            builder.finish_pattern(matched)?;
            builder.patch(waiting, matched)?;
            rule_of_pattern.push(rule);
        }
        twins.push((ready, waiting));
    }
    for state in nfa.states() {
        let (ready, waiting) = twins[state.index()];
        for target in nfa.epsilon_moves(state) {
            builder.patch(waiting, twins[target.index()].1)?;
        }
        for (set, target) in nfa.edges(state) {
            for sequence in
                set.ranges().iter().flat_map(|&(low, high)| Utf8Sequences::new(low, high))
            {
                let mut next = twins[target.index()].1;
                for range in sequence.as_slice().iter().rev() {
                    next = builder.add_range(Transition {
                        start: range.start,
                        end: range.end,
                        next,
                    })?;
                }
                builder.patch(ready, next)?;
            }
        }
    }
    let start = twins[nfa.start().index()].1;
    Ok((builder.build(start, start)?, rule_of_pattern))
}
