//! Removing ε moves as the course does. The states stay the same, and the new moves are
//!
//! ```text
//!   δ'(q, a) = ε-closure(move(ε-closure(q), a))
//! ```

use crate::Nfa;
use crate::limits::{scaled, too_much_work};
use crate::nfa::NfaBuilder;
use complab_source::Limit;

/// An NFA for the same language with the same states and no ε move. It may have quadratically many
/// edges.
pub fn remove_epsilon(nfa: &Nfa, max_states: usize) -> Result<Nfa, Limit> {
    let budget = scaled(max_states, 60, u64::from(u32::MAX / 2));
    let mut work = 0;
    let mut spend = |steps: usize| {
        work += steps as u64;
        if work > budget { Err(too_much_work("the ε-free NFA", budget)) } else { Ok(()) }
    };

    let mut builder = NfaBuilder::default();
    for q in nfa.states() {
        builder.add_state();
        let closure = nfa.closure(&[q]);
        spend(closure.len())?;

        // A state accepts if it reaches an accepting state without reading.
        if let Some(rule) = closure.iter().filter_map(|&member| nfa.accepts(member)).min() {
            builder.accept(q, rule);
        }
        for (a, moved) in nfa.steps(&closure) {
            let targets = nfa.closure(&moved);
            spend(targets.len())?;
            for target in targets {
                builder.add_edge(q, a.0, target);
            }
        }
    }
    let alphabet = nfa.alphabet();
    let labels = alphabet.symbols().map(|symbol| alphabet.set(symbol).clone()).collect();
    builder.finish(nfa.start(), labels, u64::MAX)
}
