//! Removing useless symbols.
//!
//! First go the nonterminals that derive no string of terminals. Then go those that the start
//! symbol never leads to. The order matters: the first step can make a symbol unreachable.

use super::rules::Rules;
use crate::Useless;
use crate::grammar::Name;
use complab_source::joined;

pub(super) fn reduce(rules: &mut Rules) {
    rules.prune();
    let grammar = rules.grammar();
    let mut unproductive = Vec::new();
    for symbol in Useless::new(&grammar).unproductive {
        let head = rules.find(grammar.name(symbol));
        rules.retain(head, |_| false);
        unproductive.push(head);
    }
    // The alternatives that use them go with them.
    rules.prune();
    record_removal(rules, &unproductive, "no string of terminals comes from");

    let unreachable = rules.remove_unreachable();
    record_removal(rules, &unreachable, "the start symbol never leads to");
}

fn record_removal(rules: &mut Rules, removed: &[Name], reason: &str) {
    if removed.is_empty() {
        return;
    }
    let note = |rules: &Rules| {
        let names = joined(removed.iter().map(|&name| rules.name(name)), "or");
        format!("Remove what is useless: {reason} {names}")
    };
    rules.record_step(note, &rules.heads());
}
