//! Left factoring (Dragon book, algorithm 4.21).
//!
//! ```text
//!   A → α β1 | α β2 | γ       becomes       A  → α A' | γ
//!                                           A' → β1 | β2
//! ```
//!
//! The book takes the longest common prefix first. This code takes each group of alternatives that
//! start alike, and then factors the new nonterminal in its turn. The rules come out the same, with
//! the primes in reading order.

use super::rules::{Body, Rules};
use crate::defects::{by_first, shared_length};
use crate::grammar::Name;
use complab_source::{Limit, joined};
use std::collections::VecDeque;

/// Factors until no two alternatives of a nonterminal start with the same symbol.
pub(crate) fn left_factor(rules: &mut Rules) -> Result<(), Limit> {
    let mut pending = VecDeque::from(rules.heads());
    while let Some(a) = pending.pop_front() {
        // The new nonterminals are factored next, in their own order.
        for a_prime in factor_once(rules, a)?.into_iter().rev() {
            pending.push_front(a_prime);
        }
    }
    Ok(())
}

/// Takes the common prefixes out of the alternatives of `a`. Returns the new nonterminals.
fn factor_once(rules: &mut Rules, a: Name) -> Result<Vec<Name>, Limit> {
    // Setting the alternatives again drops any that is there twice.
    rules.set(a, rules.bodies(a).to_vec())?;
    let alternatives = rules.bodies(a).to_vec();
    // Until they are set below, they must not count against the limit on the grammar's size.
    rules.set(a, Vec::new())?;

    let mut factored = Vec::new();
    let mut prefixes = Vec::new();
    let mut new_nonterminals = Vec::new();
    for group in by_first(&alternatives, |body| body.first()) {
        if let [gamma] = group[..] {
            factored.push(gamma.clone());
            continue;
        }
        let alpha = &group[0][..shared_length(group.iter().map(|body| &body[..]))];
        let mut betas: Vec<Body> = group.iter().map(|body| body[alpha.len()..].to_vec()).collect();
        // An ε goes last, as in the book.
        betas.sort_by_key(Vec::is_empty);

        // A → α A' and A' → β1 | β2 | …
        let a_prime = rules.primed(a);
        factored.push([alpha, &[a_prime]].concat());
        rules.set(a_prime, betas)?;

        prefixes.push(alpha);
        new_nonterminals.push(a_prime);
    }
    rules.set(a, factored)?;

    if !prefixes.is_empty() {
        let note = |rules: &Rules| {
            let prefixes = joined(prefixes.iter().map(|prefix| rules.spell(prefix)), "and");
            format!("Factor {prefixes} out of {}", rules.name(a))
        };
        rules.record_step(note, &[&[a], &new_nonterminals[..]].concat());
    }
    Ok(new_nonterminals)
}
