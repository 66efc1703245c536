//! Left factoring (Dragon book, algorithm 4.21).
//!
//! The book takes the longest shared prefix first. This code takes each group of alternatives that
//! start alike, and then factors the new nonterminal in its turn. The rules come out the same, with
//! the primes in reading order.

use super::rules::{Body, Rules};
use crate::defects::{by_first, shared_length};
use complab_source::Limit;
use std::collections::VecDeque;

pub(crate) fn left_factor(rules: &mut Rules) -> Result<(), Limit> {
    let mut pending = VecDeque::from(rules.heads());
    while let Some(head) = pending.pop_front() {
        rules.set(head, rules.bodies(head).to_vec())?;
        let before = rules.bodies(head).to_vec();
        let (mut after, mut changed, mut prefixes) = (Vec::new(), vec![head], Vec::new());
        for group in by_first(&before, |body| body.first()) {
            if let [only] = group[..] {
                after.push(only.clone());
                continue;
            }
            let prefix = &group[0][..shared_length(group.iter().map(|body| &body[..]))];
            let mut endings: Vec<Body> =
                group.iter().map(|body| body[prefix.len()..].to_vec()).collect();
            endings.sort_by_key(Vec::is_empty);
            let rest = rules.primed(head);
            rules.set(head, Vec::new())?;
            rules.set(rest, endings)?;
            after.push([prefix, &[rest]].concat());
            changed.push(rest);
            prefixes.push(prefix);
        }
        if !prefixes.is_empty() {
            rules.set(head, after)?;
            let note = |rules: &Rules| {
                let prefixes = complab_source::joined(
                    prefixes.iter().map(|prefix| rules.spell(prefix)),
                    "and",
                );
                format!("Factor {prefixes} out of {}", rules.name(head))
            };
            rules.note(note, &changed);
            changed[1..].iter().rev().for_each(|&rest| pending.push_front(rest));
        }
    }
    Ok(())
}
