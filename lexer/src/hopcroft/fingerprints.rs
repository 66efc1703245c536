//! A quick guess at the final groups of a large DFA, and the proof that the guess is right.
//!
//! After k rounds of the book's algorithm, two states are in one group if no word of up to k
//! symbols tells them apart. Here a state has a *fingerprint* in place of its group. At first that
//! is its class. Each round mixes in the fingerprints of the states that it moves to. Such a round
//! is one pass over the table, and it has nothing to look up or to sort.
//!
//! Equivalent states always get the same fingerprint. Other states may get it too, by chance or
//! because the rounds were too few. But then some group would still fall in two, and that is
//! checked.

use super::partition::{Group, Grouping};
use crate::numbered_words::NumberedWords;
use crate::{Dfa, State};

/// With fewer states, Hopcroft's method takes no time that one would notice.
const FEWEST_STATES: usize = 1000;
/// With more symbols, most moves are missing as a rule, and Hopcroft's method does not visit those.
const MOST_SYMBOLS: usize = 8;

/// The groups of equivalent states, or `None` if this method does not find them.
pub(super) fn final_groups(dfa: &Dfa) -> Option<Grouping> {
    if dfa.states().len() < FEWEST_STATES || dfa.alphabet.symbols().len() > MOST_SYMBOLS {
        return None;
    }
    let grouping = group_by(&fingerprints(dfa));
    let accepts_something = grouping.group_of(Dfa::START).is_some();
    if accepts_something && is_final(dfa, &grouping) { Some(grouping) } else { None }
}

/// One for each state, and a last one for the dead state, to which the missing moves lead.
fn fingerprints(dfa: &Dfa) -> Vec<u64> {
    let dead = dfa.states().len();
    let mut prints = vec![0; dead + 1];
    for state in dfa.states() {
        if let Some(class) = dfa.accepts(state) {
            prints[state.index()] = mix(1, u64::from(class) << 1);
        }
    }
    // If each round doubles the number of groups, log n rounds are enough.
    let rounds = dead.ilog2() + 2;
    let mut earlier = prints.clone();
    for _ in 0..rounds {
        std::mem::swap(&mut prints, &mut earlier);
        for state in dfa.states() {
            let mut print = earlier[state.index()];
            for a in dfa.alphabet.symbols() {
                print = mix(print, earlier[dfa.next(state, a).map_or(dead, State::index)]);
            }
            prints[state.index()] = print;
        }
    }
    prints
}

/// Zeros give zero, so the fingerprint of a dead state stays 0.
#[inline]
fn mix(print: u64, more: u64) -> u64 {
    (print.rotate_left(29) ^ more).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(23)
}

/// States with the same fingerprint form a group. Those with that of the dead state are in none.
fn group_by(prints: &[u64]) -> Grouping {
    let (&of_dead_state, prints) = prints.split_last().expect("the dead state has one");
    let mut groups = NumberedWords::with_capacity(prints.len());
    let mut group_of = Vec::with_capacity(prints.len());
    for &print in prints {
        if print == of_dead_state {
            group_of.push(None);
        } else {
            group_of.push(Some(Group(groups.number(print))));
        }
    }
    Grouping { group_of, group_count: groups.words.len() }
}

/// Whether each state has the class of its group's first member, and moves into the same groups.
fn is_final(dfa: &Dfa, grouping: &Grouping) -> bool {
    let mut first_members = Vec::with_capacity(grouping.group_count);
    for state in dfa.states() {
        // The first member is the dead state, `None`, for a state that is in no group.
        let mut first = None;
        if let Some(group) = grouping.group_of(state) {
            if group.index() == first_members.len() {
                first_members.push(state);
                continue;
            }
            first = Some(first_members[group.index()]);
        }
        if dfa.accepts(state) != first.and_then(|first| dfa.accepts(first)) {
            return false;
        }
        for a in dfa.alphabet.symbols() {
            let group_after = |from: State| grouping.group_of(dfa.next(from, a)?);
            if group_after(state) != first.and_then(group_after) {
                return false;
            }
        }
    }
    true
}

#[cfg(test)]
mod tests {
    use super::final_groups;
    use crate::{DEFAULT_MAX_STATES, Dfa, Regex, State, Syntax};
    use crate::{minimise, minimise_observed, subset_construction, thompson};

    fn dfa_of(pattern: &str) -> Dfa {
        let regex = Regex::parse(pattern, Syntax::Standard).unwrap();
        let nfa = thompson(&regex, DEFAULT_MAX_STATES).unwrap();
        subset_construction(&nfa, DEFAULT_MAX_STATES).unwrap().dfa
    }

    /// Compares the result with Hopcroft's, and returns whether the fingerprints gave it.
    fn is_found_by_fingerprints(dfa: &Dfa) -> bool {
        assert!(format!("{:?}", minimise(dfa)) == format!("{:?}", minimise_observed(dfa, |_| {})));
        final_groups(dfa).is_some()
    }

    /// Each state is a copy of one of a smaller DFA, which has missing moves and dead states.
    fn dfa_with_copies(rng: &mut fastrand::Rng) -> Dfa {
        let mut dfa = Dfa::without_states(dfa_of("abc").alphabet);
        let originals = rng.u32(2..1200);
        let copies = 1200 / originals + 1;
        for original in 0..originals {
            let class = if rng.u32(..4) == 0 { Some(rng.u32(..2)) } else { None };
            let targets = [(); 3].map(|()| rng.u32(..originals * 3 / 2));
            for _ in 0..copies {
                let from = dfa.add_state(if original == 0 { Some(0) } else { class });
                for (a, target) in dfa.alphabet.clone().symbols().zip(targets) {
                    if target < originals {
                        dfa.set_move(from, a, State(target * copies + rng.u32(..copies)));
                    }
                }
            }
        }
        dfa
    }

    #[test]
    fn the_groups_are_hopcrofts() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..60 {
            assert!(is_found_by_fingerprints(&dfa_with_copies(&mut rng)));
        }
        assert!(is_found_by_fingerprints(&dfa_of("[ab]*a[ab]{10}")));
    }

    #[test]
    fn states_that_only_a_long_word_tells_apart_are_left_to_hopcroft() {
        for pattern in ["a{1500}", "(a{1500})*", "[ab]*a[ab]{10}c{40}", "(a?){1200}"] {
            assert!(!is_found_by_fingerprints(&dfa_of(pattern)), "{pattern}");
        }
    }
}
