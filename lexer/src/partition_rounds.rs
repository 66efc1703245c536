//! Minimising a DFA by rounds of partitions (Dragon book, algorithm 3.39 and figure 3.64).
//!
//! ```text
//!   Π0   {A, B, C, D} {E}
//!   Π1   {A, B, C} {D} {E}
//!   Π2   {A, C} {B} {D} {E}        and Π3 is the same
//! ```

use crate::complete::Complete;
use crate::limits::WorkingBudget;
use complab_source::Limit;
use rustc_hash::FxHashMap;

/// Groups of states, in the order of their first members.
pub type Partition = Vec<Vec<usize>>;

/// Gives Π0, Π1, … up to the final partition.
pub fn partition_rounds(dfa: Complete, max_states: usize) -> Result<Vec<Partition>, Limit> {
    let mut budget = WorkingBudget::new("the search for partitions", max_states);
    // Step 1: the accepting states, and the others.
    let mut rounds = vec![grouped_by(dfa, |state| dfa.is_accepting(state))];
    loop {
        budget.spend(dfa.states().len() * (1 + dfa.symbols().len()))?;
        let partition = &rounds[rounds.len() - 1];
        let group_of = group_numbers(partition);

        // Step 2: two states stay together if they are together now, and go to the same groups.
        let new = grouped_by(dfa, |state| {
            let targets = dfa.symbols().map(|a| group_of[dfa.next(state, a)]);
            (group_of[state], Vec::from_iter(targets))
        });
        // Step 3
        if new == *partition {
            return Ok(rounds);
        }
        rounds.push(new);
    }
}

/// For each state, the place of its group.
pub fn group_numbers(partition: &Partition) -> Vec<usize> {
    let mut group_of = vec![0; partition.iter().map(Vec::len).sum()];
    for (number, group) in partition.iter().enumerate() {
        for &state in group {
            group_of[state] = number;
        }
    }
    group_of
}

fn grouped_by<Key: Eq + std::hash::Hash>(dfa: Complete, key: impl Fn(usize) -> Key) -> Partition {
    let (mut groups, mut numbers) = (Partition::new(), FxHashMap::default());
    for state in dfa.states() {
        let number = *numbers.entry(key(state)).or_insert(groups.len());
        if number == groups.len() {
            groups.push(Vec::new());
        }
        groups[number].push(state);
    }
    groups
}
