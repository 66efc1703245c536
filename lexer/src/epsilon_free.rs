//! Removing ε moves as the course does: δ'(q, a) = ε-closure(move(ε-closure(q), a)), on the same
//! states.

use crate::Nfa;
use crate::nfa::NfaBuilder;
use crate::subset::{DEFAULT_MAX_STATES, too_much_work};
use complab_source::Limit;

/// An NFA for the same language with the same states and no ε move. It may have quadratically many
/// edges.
pub fn remove_epsilon(nfa: &Nfa, max_states: usize) -> Result<Nfa, Limit> {
    let budget =
        (max_states.max(DEFAULT_MAX_STATES) as u64).saturating_mul(60).min(u64::from(u32::MAX / 2));
    let mut builder = NfaBuilder::default();
    let mut work = 0;
    for state in nfa.states() {
        let closure = nfa.closure(&[state]);
        builder.accepts.push(closure.iter().filter_map(|&member| nfa.accepts(member)).min());
        work += closure.len() as u64;
        for (symbol, targets) in nfa.steps(&closure) {
            let targets = nfa.closure(&targets);
            work += targets.len() as u64;
            if work > budget {
                break;
            }
            targets.into_iter().for_each(|target| builder.edge(state, symbol.0, target));
        }
        if work > budget {
            return Err(too_much_work("the ε-free NFA", budget));
        }
    }
    let alphabet = nfa.alphabet();
    builder.finish(
        nfa.start(),
        alphabet.symbols().map(|symbol| alphabet.set(symbol).clone()).collect(),
        u64::MAX,
    )
}
