//! Which of a student's states is which of the table's.
//!
//! Both tables are followed from their start states. One wrong target, or one wrong guess at the
//! row of a state that nothing leads to, would pair off the wrong states from there on. So each is
//! doubted in turn, and the pairing with the fewest mistakes stands.

use crate::Symbol;
use std::collections::{BTreeMap, BTreeSet, VecDeque};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Entry {
    Shift(usize),
    Goto(usize),
    Accept,
    Reduce(usize),
}

impl Entry {
    pub fn target(self) -> Option<usize> {
        if let Entry::Shift(state) | Entry::Goto(state) = self { Some(state) } else { None }
    }

    pub fn leading_to(self, state: usize) -> Entry {
        match self {
            Entry::Shift(_) => Entry::Shift(state),
            Entry::Goto(_) => Entry::Goto(state),
            other => other,
        }
    }
}

pub(super) type Row = BTreeMap<Symbol, BTreeSet<Entry>>;

/// The cells that may be compared, over all the pairings that are tried.
pub(super) const BUDGET: usize = 30_000_000;
/// Enough to find a few slips. It goes to a reading of the answer that is probably not meant.
pub(super) const GLANCE: usize = 1_000_000;

/// How many other rows are tried for a state whose row is guessed.
const RIVALS: usize = 12;

pub(super) struct Pairing {
    /// For each of the table's states, the student's.
    pub theirs: Vec<Option<usize>>,
    pub is_taken: Vec<bool>,
    /// The student's transitions by which states were paired.
    followed: Vec<(usize, Symbol)>,
    /// The states whose rows were guessed, each with another row that was nearly as likely.
    rivals: Vec<(usize, usize)>,
}

/// A departure from the plain way of pairing.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Doubt {
    /// The transition of this row on this symbol is not followed.
    Distrust(usize, Symbol),
    /// This state has this row, if it must be guessed.
    Prefer(usize, usize),
}

impl Pairing {
    /// The symbols under which two rows differ. A target that is not yet paired may stand for any
    /// other such.
    pub fn differences(&self, ours: &Row, theirs: &Row) -> Vec<Symbol> {
        let symbols = BTreeSet::from_iter(ours.keys().chain(theirs.keys()).copied());
        let differs = |symbol: &Symbol| match (ours.get(symbol), theirs.get(symbol)) {
            (Some(wanted), Some(given)) => !self.is_same(wanted, given),
            _ => true,
        };
        symbols.into_iter().filter(differs).collect()
    }

    /// How many those are.
    fn difference_count(&self, ours: &Row, theirs: &Row) -> usize {
        let mut count = ours.len() + theirs.len();
        for (symbol, wanted) in ours {
            if let Some(given) = theirs.get(symbol) {
                count -= if self.is_same(wanted, given) { 2 } else { 1 };
            }
        }
        count
    }

    fn is_same(&self, wanted: &BTreeSet<Entry>, given: &BTreeSet<Entry>) -> bool {
        let is_given = |entry: &Entry| match entry.target().map(|state| self.theirs[state]) {
            Some(None) => given.iter().any(|other| other.leading_to(0) == entry.leading_to(0)),
            Some(Some(row)) => given.contains(&entry.leading_to(row)),
            None => given.contains(entry),
        };
        wanted.len() == given.len() && wanted.iter().all(is_given)
    }
}

struct Matcher<'a> {
    ours: &'a [Row],
    theirs: &'a [Row],
    is_target: Vec<bool>,
    work: usize,
    budget: usize,
}

/// `theirs` may name states past its last row; those have no row.
pub(super) fn pair_states(ours: &[Row], theirs: &[Row], budget: usize) -> Pairing {
    let mut is_target = vec![false; theirs.len()];
    let targets = theirs.iter().flat_map(Row::values).flatten().filter_map(|entry| entry.target());
    for state in targets.filter(|&state| state < theirs.len()) {
        is_target[state] = true;
    }
    let mut matcher = Matcher { ours, theirs, is_target, work: 0, budget };
    let mut starts = matcher.likely_rows(0, &matcher.nothing_paired());
    starts.sort_unstable();
    let mut best = matcher.best_from(starts[0].row);
    for start in &starts[1..] {
        if best.0 > start.differences.max(1) && matcher.work < budget {
            best = std::cmp::min_by_key(best, matcher.best_from(start.row), |&(cost, _)| cost);
        }
    }
    best.1
}

/// A row that might be a state. The likeliest is the least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    differences: usize,
    is_target: bool,
    row: usize,
}

impl Matcher<'_> {
    fn nothing_paired(&self) -> Pairing {
        Pairing {
            theirs: vec![None; self.ours.len()],
            is_taken: vec![false; self.theirs.len()],
            followed: Vec::new(),
            rivals: Vec::new(),
        }
    }

    fn best_from(&mut self, start: usize) -> (usize, Pairing) {
        let mut doubts = Vec::new();
        let (mut cost, mut best) = self.pair(start, &doubts);
        while cost > 0 {
            let mut better = None;
            let transitions =
                best.followed.iter().map(|&(row, symbol)| Doubt::Distrust(row, symbol));
            for doubt in
                transitions.chain(best.rivals.iter().map(|&(state, row)| Doubt::Prefer(state, row)))
            {
                if self.work > self.budget {
                    break;
                }
                let (other_cost, other) = self.pair(start, &[&doubts[..], &[doubt]].concat());
                if other_cost < cost {
                    (cost, better) = (other_cost, Some((doubt, other)));
                }
            }
            let Some((doubt, other)) = better else { break };
            doubts.push(doubt);
            best = other;
        }
        (cost, best)
    }

    /// A pairing, and its number of mistakes.
    fn pair(&mut self, start: usize, doubts: &[Doubt]) -> (usize, Pairing) {
        let mut pairing = self.nothing_paired();
        for root in 0..self.ours.len() {
            // A state that no trusted transition led to takes the row that is most like it.
            let row = match root {
                0 => Some(start),
                _ if pairing.theirs[root].is_some() || self.work > self.budget => None,
                _ => self.guess(root, &mut pairing, doubts),
            };
            let Some(row) = row else { continue };
            (pairing.theirs[root], pairing.is_taken[row]) = (Some(row), true);
            let mut queue = VecDeque::from([(root, row)]);
            while let Some((state, row)) = queue.pop_front() {
                let target = |cell: &BTreeSet<Entry>| cell.iter().find_map(|entry| entry.target());
                for (&symbol, cell) in self.ours[state]
                    .iter()
                    .filter(|(symbol, _)| !doubts.contains(&Doubt::Distrust(row, **symbol)))
                {
                    let Some((next, their_next)) =
                        target(cell).zip(self.theirs[row].get(&symbol).and_then(target))
                    else {
                        continue;
                    };
                    if pairing.theirs[next].is_none()
                        && pairing.is_taken.get(their_next) == Some(&false)
                    {
                        (pairing.theirs[next], pairing.is_taken[their_next]) =
                            (Some(their_next), true);
                        pairing.followed.push((row, symbol));
                        queue.push_back((next, their_next));
                    }
                }
            }
        }
        self.work += 4 * self.ours.iter().map(Row::len).sum::<usize>() + self.theirs.len() / 16;
        let cost = |(state, row): (usize, &Option<usize>)| {
            row.map_or(2, |row| pairing.difference_count(&self.ours[state], &self.theirs[row]))
        };
        (pairing.theirs.iter().enumerate().map(cost).sum(), pairing)
    }

    fn likely_rows(&mut self, state: usize, pairing: &Pairing) -> Vec<Candidate> {
        self.work += self.theirs.len() * (1 + self.ours[state].len());
        let candidate = |row: usize| Candidate {
            differences: pairing.difference_count(&self.ours[state], &self.theirs[row]),
            is_target: self.is_target[row],
            row,
        };
        (0..self.theirs.len()).filter(|&row| !pairing.is_taken[row]).map(candidate).collect()
    }

    fn guess(&mut self, state: usize, pairing: &mut Pairing, doubts: &[Doubt]) -> Option<usize> {
        let mut rows = self.likely_rows(state, pairing);
        rows.retain(|candidate| candidate.differences <= self.ours[state].len().div_ceil(2).max(1));
        rows.sort_unstable();
        let preferred =
            rows.iter().find(|candidate| doubts.contains(&Doubt::Prefer(state, candidate.row)));
        if preferred.is_none() {
            pairing
                .rivals
                .extend(rows.iter().skip(1).take(RIVALS).map(|candidate| (state, candidate.row)));
        }
        preferred.or(rows.first()).map(|candidate| candidate.row)
    }
}
