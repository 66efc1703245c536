//! Longest match with backing up, in linear time (Reps, "Maximal-munch tokenization in linear
//! time", 1998).
//!
//! A scan may run far past the end of its lexeme. Reps remembers every (state, position) pair that
//! it passed there, so that no later scan goes the same way again. This code remembers only those
//! at every [`STRIDE`]th byte: a later scan runs at most that much further, and the table is that
//! much smaller.
//!
//! For Reps, such a pair never leads to a match. In trailing context it does, so here each pair is
//! kept with the match that it leads to.

use crate::stepper::Stepper;
use complab_source::as_typed;
use rustc_hash::FxHashMap;

const STRIDE: u64 = 32;

/// Reads `c`, or where it has no move, the character that a word processor replaced with it.
pub(super) fn read_as_typed<S: Stepper>(
    stepper: &mut S,
    state: S::State,
    c: char,
) -> Option<S::State> {
    let generation = stepper.generation();
    stepper.read(state, c).or_else(|| {
        let typed = as_typed(c);
        (typed != c && !S::READS_BYTES && generation == stepper.generation())
            .then(|| stepper.read(state, typed))
            .flatten()
    })
}

/// A place in the whole input, counted in bytes. Text that is pushed back may lie before 0.
pub(super) type Position = i64;

/// What a match accepts, and where it ends.
pub(super) type Match = (u32, Position);

/// A scan for one lexeme, which can go on when more input has come.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scan<State> {
    pub state: State,
    /// The book's `forward` pointer.
    pub forward: Position,
    pub longest: Option<Match>,
}

pub(super) struct LongestMatch<S: Stepper> {
    pub stepper: S,
    /// For each pair that is remembered, the longest match that a scan finds from there on.
    known: FxHashMap<(S::State, Position), Option<Match>>,
    /// The pairs that the scan at hand has passed.
    trail: Vec<(S::State, Position)>,
    /// No pair in `known` lies beyond this position.
    horizon: Position,
    /// The text before this position was changed, so the pairs there mean nothing.
    changed_until: Position,
    generation: usize,
}

impl<S: Stepper> LongestMatch<S> {
    pub fn new(stepper: S) -> Self {
        LongestMatch {
            stepper,
            known: FxHashMap::default(),
            trail: Vec::new(),
            horizon: 0,
            changed_until: Position::MIN,
            generation: 0,
        }
    }

    pub fn horizon(&self) -> usize {
        self.horizon as usize
    }

    /// What the longest non-empty match at `start` accepts, and where it ends.
    pub fn longest_match(&mut self, text: &str, start: usize) -> Option<(u32, usize)> {
        let mut scan = self.begin(start as Position);
        self.advance(&mut scan, text[start..].chars());
        self.finish(&scan, scan.longest.map_or(start as Position, |(_, end)| end));
        scan.longest.map(|(accepted, end)| (accepted, end as usize))
    }

    pub fn begin(&mut self, start: Position) -> Scan<S::State> {
        if start >= self.horizon && !self.known.is_empty() {
            self.known = FxHashMap::default();
        }
        self.trail.clear();
        Scan { state: self.stepper.start(), forward: start, longest: None }
    }

    /// Reads on. Returns whether the scan is over, and not just out of input.
    pub fn advance(
        &mut self,
        scan: &mut Scan<S::State>,
        input: impl Iterator<Item = char>,
    ) -> bool {
        for c in input {
            let next = read_as_typed(&mut self.stepper, scan.state, c);
            if self.generation != self.stepper.generation() {
                self.generation = self.stepper.generation();
                self.known.clear();
                self.trail.clear();
            }
            let Some(next) = next else { return true };
            let width = if S::READS_BYTES { 1 } else { c.len_utf8() as u64 };
            scan.state = next;
            scan.forward += width as Position;
            if let Some(accepted) = self.stepper.accepts(next) {
                scan.longest = Some((accepted, scan.forward));
            }
            if scan.forward as u64 % STRIDE < width && scan.forward >= self.changed_until {
                if let Some(&later) = self.known.get(&(next, scan.forward)) {
                    scan.longest = later.or(scan.longest);
                    return true;
                }
                self.trail.push((next, scan.forward));
            }
        }
        false
    }

    /// Remembers what a scan has seen past the end of its lexeme.
    pub fn finish(&mut self, scan: &Scan<S::State>, lexeme_end: Position) {
        while let Some((state, at)) = self.trail.pop_if(|(_, at)| *at > lexeme_end) {
            self.horizon = self.horizon.max(at);
            self.known.insert((state, at), scan.longest.filter(|&(_, end)| end >= at));
        }
    }

    /// Says that the text before `position` may not be what it was.
    pub fn forget_before(&mut self, position: Position) {
        self.changed_until = self.changed_until.max(position);
    }
}
