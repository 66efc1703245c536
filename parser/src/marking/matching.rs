//! Which of a student's states is which of the table's.
//!
//! Both tables are followed from their start states. One wrong target would pair off the wrong states from there on, so each
//! transition that was followed is distrusted in turn, and the pairing with the fewest mistakes stands.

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
const BUDGET: usize = 30_000_000;

pub(super) struct Pairing {
    /// For each of the table's states, the student's.
    pub theirs: Vec<Option<usize>>,
    pub is_taken: Vec<bool>,
    /// The student's transitions by which states were paired.
    followed: Vec<(usize, Symbol)>,
}

impl Pairing {
    /// The symbols under which two rows differ. A target that is not yet paired may stand for any other such.
    pub fn differences(&self, ours: &Row, theirs: &Row) -> Vec<Symbol> {
        let is_unpaired = |entry: &Entry| entry.target().is_some_and(|state| self.theirs[state].is_none());
        let same = |wanted: &BTreeSet<Entry>, given: &BTreeSet<Entry>| {
            let is_given = |entry: &Entry| match entry.target().and_then(|state| self.theirs[state]) {
                _ if is_unpaired(entry) => given.iter().any(|other| other.leading_to(0) == entry.leading_to(0)),
                Some(state) => given.contains(&entry.leading_to(state)),
                None => given.contains(entry),
            };
            wanted.len() == given.len() && wanted.iter().all(is_given)
        };
        let symbols: BTreeSet<Symbol> = ours.keys().chain(theirs.keys()).copied().collect();
        symbols
            .into_iter()
            .filter(|symbol| {
                !ours.get(symbol).zip(theirs.get(symbol)).is_some_and(|(wanted, given)| same(wanted, given))
            })
            .collect()
    }
}

struct Matcher<'a> {
    ours: &'a [Row],
    theirs: &'a [Row],
    is_target: Vec<bool>,
    work: usize,
}

/// `theirs` may name states past its last row; those have no row.
pub(super) fn pair_states(ours: &[Row], theirs: &[Row]) -> Pairing {
    let mut is_target = vec![false; theirs.len()];
    let targets = theirs.iter().flat_map(Row::values).flatten().filter_map(|entry| entry.target());
    targets.filter(|&state| state < theirs.len()).for_each(|state| is_target[state] = true);
    let mut matcher = Matcher { ours, theirs, is_target, work: 0 };
    let mut distrusted = Vec::new();
    let (mut cost, mut best) = matcher.pair(&distrusted);
    while cost > 0 {
        let mut better = None;
        for &transition in &best.followed {
            if matcher.work > BUDGET {
                break;
            }
            let (other_cost, other) = matcher.pair(&[&distrusted[..], &[transition]].concat());
            if other_cost < cost {
                (cost, better) = (other_cost, Some((transition, other)));
            }
        }
        let Some((transition, other)) = better else { break };
        distrusted.push(transition);
        best = other;
    }
    best
}

impl Matcher<'_> {
    /// A pairing, and its number of mistakes.
    fn pair(&mut self, distrusted: &[(usize, Symbol)]) -> (usize, Pairing) {
        let mut pairing = Pairing {
            theirs: vec![None; self.ours.len()],
            is_taken: vec![false; self.theirs.len()],
            followed: Vec::new(),
        };
        for root in 0..self.ours.len() {
            // The start state, and any that no trusted transition led to, takes the row that is most like it.
            let Some(row) = pairing.theirs[root].is_none().then(|| self.likeliest(root, &pairing)).flatten() else {
                continue;
            };
            (pairing.theirs[root], pairing.is_taken[row]) = (Some(row), true);
            let mut queue = VecDeque::from([(root, row)]);
            while let Some((state, row)) = queue.pop_front() {
                let target = |cell: &BTreeSet<Entry>| cell.iter().find_map(|entry| entry.target());
                for (&symbol, cell) in
                    self.ours[state].iter().filter(|(symbol, _)| !distrusted.contains(&(row, **symbol)))
                {
                    let Some((next, their_next)) = target(cell).zip(self.theirs[row].get(&symbol).and_then(target))
                    else {
                        continue;
                    };
                    if pairing.theirs[next].is_none() && pairing.is_taken.get(their_next) == Some(&false) {
                        (pairing.theirs[next], pairing.is_taken[their_next]) = (Some(their_next), true);
                        pairing.followed.push((row, symbol));
                        queue.push_back((next, their_next));
                    }
                }
            }
        }
        self.work += 4 * self.ours.iter().map(Row::len).sum::<usize>();
        let cost = |(state, row): (usize, &Option<usize>)| {
            row.map_or(2, |row| pairing.differences(&self.ours[state], &self.theirs[row]).len())
        };
        (pairing.theirs.iter().enumerate().map(cost).sum(), pairing)
    }

    fn likeliest(&mut self, state: usize, pairing: &Pairing) -> Option<usize> {
        let rows = (0..self.theirs.len()).filter(|&row| !pairing.is_taken[row] && (self.work < BUDGET || state == 0));
        let cost = |row: usize| {
            (
                pairing.differences(&self.ours[state], &self.theirs[row]).len()
                    + usize::from(self.is_target[row] && state == 0),
                self.is_target[row],
                row,
            )
        };
        let best = rows.map(cost).min();
        self.work += self.theirs.len() * (1 + self.ours[state].len());
        best.filter(|&(differences, ..)| state == 0 || differences <= self.ours[state].len().div_ceil(2).max(1))
            .map(|(.., row)| row)
    }
}
