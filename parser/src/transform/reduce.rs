//! Removing useless symbols: first those that derive no sentence, then those that are never
//! reached. In the other order, the second step could leave work for the first.

use super::rules::Rules;
use crate::Useless;
use crate::grammar::Name;
use complab_source::joined;

pub(super) fn reduce(rules: &mut Rules) {
    rules.prune();
    let grammar = rules.grammar();
    let unproductive: Vec<Name> = Useless::new(&grammar)
        .unproductive
        .iter()
        .map(|&symbol| rules.find(grammar.name(symbol)))
        .collect();
    unproductive.iter().for_each(|&head| rules.retain(head, |_| false));
    rules.prune();
    note(rules, &unproductive, "no string of terminals comes from");

    let reachable = rules.reachable();
    let unreachable: Vec<Name> =
        rules.heads().into_iter().filter(|head| !reachable[head.index()]).collect();
    unreachable.iter().for_each(|&head| rules.remove(head));
    note(rules, &unreachable, "the start symbol never leads to");
}

fn note(rules: &mut Rules, removed: &[Name], reason: &str) {
    if !removed.is_empty() {
        let text = |rules: &Rules| {
            format!(
                "Remove what is useless: {reason} {}",
                joined(removed.iter().map(|&name| rules.name(name)), "or")
            )
        };
        rules.note(text, &rules.heads());
    }
}
