//! Whether two DFAs accept the same language, by a breadth-first search of their product.

use crate::limits::too_many_states;
use crate::{Alphabet, CharSet, Dfa, State};
use complab_source::Limit;
use rustc_hash::FxHashSet;

/// A shortest word that one language has and the other lacks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The word.
    pub word: String,
    /// Whether it is the first automaton that accepts it.
    pub in_first: bool,
}

/// `None` if the languages are equal. `max_states` bounds the pairs of states that are visited.
pub fn difference(
    first: &Dfa,
    second: &Dfa,
    max_states: usize,
) -> Result<Option<Difference>, Limit> {
    let letters = letters_to_try(first, second)?;
    let max_pairs = max_states.saturating_mul(8);

    let start = (Some(Dfa::START), Some(Dfa::START));
    let mut visits = vec![Visit { pair: start, reached_from: None }];
    // Once both automata are dead, no word can tell them apart.
    let mut seen = FxHashSet::from_iter([start, (None, None)]);

    let mut current = 0;
    while let Some(&Visit { pair: (p, q), .. }) = visits.get(current) {
        let first_accepts = p.is_some_and(|p| first.accepts(p).is_some());
        let second_accepts = q.is_some_and(|q| second.accepts(q).is_some());
        if first_accepts != second_accepts {
            return Ok(Some(Difference {
                word: word_to(&visits, current),
                in_first: first_accepts,
            }));
        }
        for &letter in &letters {
            let pair =
                (p.and_then(|p| first.read(p, letter)), q.and_then(|q| second.read(q, letter)));
            if seen.insert(pair) {
                visits.push(Visit { pair, reached_from: Some((current, letter)) });
            }
        }
        if visits.len() > max_pairs {
            return Err(too_many_states("the product of the two DFAs", max_pairs));
        }
        current += 1;
    }
    Ok(None)
}

/// A state of the product.
struct Visit {
    /// A state of each automaton. `None` is the dead state.
    pair: (Option<State>, Option<State>),
    /// The visit and the letter that first led here.
    reached_from: Option<(usize, char)>,
}

/// One character for each set that neither automaton splits. Letters and digits come first, as they
/// make a word that is easy to read.
fn letters_to_try(first: &Dfa, second: &Dfa) -> Result<Vec<char>, Limit> {
    let mut sets: Vec<CharSet> = Vec::new();
    for alphabet in [first.alphabet(), second.alphabet()] {
        sets.extend(alphabet.symbols().map(|symbol| alphabet.set(symbol).clone()));
    }
    let (joint, _) = Alphabet::partition(&sets, u64::MAX)?;
    let mut letters: Vec<char> =
        joint.symbols().filter_map(|symbol| joint.set(symbol).example()).collect();
    letters.sort_by_key(|&c| (!c.is_alphanumeric(), c));
    Ok(letters)
}

/// The letters on the way from the start to a visit.
fn word_to(visits: &[Visit], mut visit: usize) -> String {
    let mut backwards = Vec::new();
    while let Some((earlier, letter)) = visits[visit].reached_from {
        backwards.push(letter);
        visit = earlier;
    }
    backwards.into_iter().rev().collect()
}
