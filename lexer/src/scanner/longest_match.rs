//! Longest match with backing up, in linear time (Reps, "Maximal-munch tokenization in linear
//! time", 1998).
//!
//! Reps remembers every (state, position) pair from which no token can be finished. This code
//! remembers only those at every [`STRIDE`]th byte: a doomed scan runs at most that much further,
//! and the table is that much smaller.

use crate::stepper::Stepper;
use complab_source::as_typed;
use rustc_hash::FxHashSet;

const STRIDE: usize = 32;

/// Reads `c`, or where it has no move, the character that a word processor replaced with it.
pub(super) fn read_as_typed<S: Stepper>(
    stepper: &mut S,
    state: S::State,
    c: char,
) -> Option<S::State> {
    let generation = stepper.generation();
    stepper.read(state, c).or_else(|| {
        let typed = as_typed(c);
        (typed != c && generation == stepper.generation())
            .then(|| stepper.read(state, typed))
            .flatten()
    })
}

pub(super) struct LongestMatch<S: Stepper> {
    stepper: S,
    failed: FxHashSet<(S::State, u32)>,
    /// The pairs passed since the last accepting state.
    trail: Vec<(S::State, u32)>,
    /// No pair in `failed` lies beyond this position.
    horizon: usize,
    generation: usize,
}

impl<S: Stepper> LongestMatch<S> {
    pub fn new(stepper: S) -> Self {
        LongestMatch {
            stepper,
            failed: FxHashSet::default(),
            trail: Vec::new(),
            horizon: 0,
            generation: 0,
        }
    }

    pub fn horizon(&self) -> usize {
        self.horizon
    }

    /// What the longest non-empty match at `start` accepts, and where it ends.
    pub fn longest_match(&mut self, text: &str, start: usize) -> Option<(u32, usize)> {
        if start >= self.horizon && !self.failed.is_empty() {
            self.failed = FxHashSet::default();
        }
        let mut state = self.stepper.start();
        let mut longest = None;
        let mut at = start;
        for c in text[start..].chars() {
            let next = read_as_typed(&mut self.stepper, state, c);
            if self.generation != self.stepper.generation() {
                self.generation = self.stepper.generation();
                self.failed.clear();
                self.trail.clear();
            }
            let Some(next) = next else { break };
            state = next;
            at += c.len_utf8();
            if let Some(accepted) = self.stepper.accepts(state) {
                longest = Some((accepted, at));
                self.trail.clear();
            } else if at % STRIDE < c.len_utf8() {
                if self.failed.contains(&(state, at as u32)) {
                    break;
                }
                self.trail.push((state, at as u32));
            }
        }
        if let Some(&(_, furthest)) = self.trail.last() {
            self.horizon = self.horizon.max(furthest as usize);
            self.failed.extend(self.trail.drain(..));
        }
        longest
    }
}
