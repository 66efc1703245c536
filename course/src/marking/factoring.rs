//! A common prefix that an answer has only hidden, as `S → X | a c` with `X → a b` does.

use complab_parser::{Grammar, Production};

/// Two alternatives that start alike, once each new nonterminal with one production is put in.
pub fn hidden_prefix(problem: &Grammar, answer: &Grammar) -> Option<String> {
    let leader = |production: Production| {
        let mut body = answer.body(production);
        // A cycle of such nonterminals derives nothing, and must not be followed for ever.
        for _ in 0..answer.nonterminals().len().min(100) {
            let first = *body.first()?;
            let is_new = !answer.is_terminal(first) && problem.symbol(answer.name(first)).is_none();
            if !is_new || answer.alternatives(first).len() != 1 {
                break;
            }
            body = answer.body(answer.alternatives(first)[0]);
        }
        body.first().copied()
    };
    for head in answer.nonterminals() {
        let mut seen = std::collections::BTreeMap::new();
        for &production in answer.alternatives(head) {
            let Some(first) = leader(production) else { continue };
            if let Some(other) = seen.insert(first, production) {
                let (one, other) = (answer.show(other), answer.show(production));
                return Some(format!(
                    "{one} and {other} both start with {}, under another name",
                    answer.name(first)
                ));
            }
        }
    }
    None
}
