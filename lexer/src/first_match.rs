//! Rules with a lazy repeat, such as `/\*.*?\*/`.
//!
//! A scanner takes the longest match, so such a rule would run on to the last `*/` of the line. It
//! has to end at its first match. That is easy to say of a DFA: it is the rule's own DFA, without
//! the moves that leave its accepting states.

use crate::regex::{Forest, Node, NodeId};
use crate::thompson::thompson_of_rules;
use crate::{Dfa, Nfa, minimise, subset_construction};
use complab_source::Limit;

/// A pattern's alternatives: one node for all that have no lazy repeat, and one for each that has.
pub(crate) fn split_lazy(forest: &mut Forest, pattern: NodeId) -> (NodeId, Vec<NodeId>) {
    let (mut greedy, mut lazy) = (None, Vec::new());
    let mut pending = vec![pattern];
    while let Some(node) = pending.pop() {
        match (forest.is_lazy(node), forest.node(node), greedy) {
            (true, Node::Union(s, t), _) => pending.extend([t, s]),
            (true, ..) => lazy.push(node),
            (false, _, Some(others)) => greedy = Some(forest.add(Node::Union(others, node))),
            (false, _, None) => greedy = Some(node),
        }
    }
    (greedy.unwrap_or_else(|| forest.add(Node::EmptyLanguage)), lazy)
}

/// Whether a pattern ends with a greedy repeat, which its first match would cut short.
pub(crate) fn ends_in_repeat(forest: &Forest, mut node: NodeId) -> bool {
    while let Node::Concat(_, last) = forest.node(node) {
        node = last;
    }
    matches!(forest.node(node), Node::Repeat { min, max, .. } if max != Some(min))
}

/// Adds to a scanner's `nfa` the first matches of each pattern, which accept its rule.
pub(crate) fn add_first_matches(
    nfa: Nfa,
    forest: &Forest,
    patterns: &[(u32, NodeId)],
    max_states: usize,
) -> Result<Nfa, Limit> {
    let start = nfa.start();
    let (mut builder, mut sets) = nfa.into_builder();
    // Even a scanner that builds its states on demand needs these small DFAs whole.
    let max_states = max_states.max(crate::DEFAULT_MAX_STATES);
    for &(rule, pattern) in patterns {
        let own = thompson_of_rules(forest, &[pattern], max_states)?;
        let minimal = minimise(
            subset_construction(&own, max_states.saturating_sub(builder.accepts.len()))?.dfa(),
        );
        let dfa = minimal.dfa();

        let first_set = sets.len() as u32;
        sets.extend(dfa.alphabet().symbols().map(|symbol| dfa.alphabet().set(symbol).clone()));
        let copies: Vec<_> = dfa.states().map(|_| builder.add_state()).collect();
        builder.add_epsilon(start, copies[Dfa::START.index()]);
        for (state, &copy) in dfa.states().zip(&copies) {
            if dfa.accepts(state).is_some() {
                builder.accept(copy, rule);
                continue;
            }
            for (symbol, target) in dfa.moves(state) {
                builder.add_edge(copy, first_set + symbol.index() as u32, copies[target.index()]);
            }
        }
    }
    builder.finish(start, sets, 1 << 25)
}
