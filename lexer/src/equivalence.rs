//! Whether two DFAs accept the same language, by a breadth-first search of their product.

use crate::subset::too_many_states;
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
    let sets_of = |alphabet: &Alphabet| {
        alphabet.symbols().map(|symbol| alphabet.set(symbol).clone()).collect::<Vec<CharSet>>()
    };
    let (joint, _) = Alphabet::partition(
        &[sets_of(first.alphabet()), sets_of(second.alphabet())].concat(),
        u64::MAX,
    )?;
    let mut letters: Vec<char> =
        joint.symbols().filter_map(|symbol| joint.set(symbol).example()).collect();
    letters.sort_by_key(|&c| (!c.is_alphanumeric(), c));

    // Each pair of states, `None` being the dead state, with the pair and the letter that first
    // reached it.
    type Pair = [Option<State>; 2];
    let mut visits: Vec<(Pair, usize, char)> = vec![([Some(Dfa::START); 2], 0, ' ')];
    let mut seen = FxHashSet::from_iter([visits[0].0, [None; 2]]);
    let mut next = 0;
    while let Some(&([a, b], ..)) = visits.get(next) {
        let in_first = a.is_some_and(|a| first.accepts(a).is_some());
        if in_first != b.is_some_and(|b| second.accepts(b).is_some()) {
            let path = std::iter::successors(Some(next), |&visit| Some(visits[visit].1))
                .take_while(|&visit| visit > 0);
            let word = path
                .map(|visit| visits[visit].2)
                .collect::<Vec<char>>()
                .into_iter()
                .rev()
                .collect();
            return Ok(Some(Difference { word, in_first }));
        }
        let moves = letters.iter().map(|&c| {
            ([a.and_then(|a| first.read(a, c)), b.and_then(|b| second.read(b, c))], next, c)
        });
        visits.extend(moves.filter(|&(pair, ..)| seen.insert(pair)));
        if visits.len() > max_states.saturating_mul(8) {
            return Err(too_many_states(
                "the product of the two DFAs",
                max_states.saturating_mul(8),
            ));
        }
        next += 1;
    }
    Ok(None)
}
