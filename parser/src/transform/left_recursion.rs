//! Removing left recursion (Dragon book, section 4.3.3 and algorithm 4.19).
//!
//! There are two differences from the book:
//!
//! - The book substitutes every earlier nonterminal. This code substitutes only those that are on a
//!   cycle with the one at hand. So rules that have nothing to do with the recursion stay as they
//!   were written.
//! - The book promises nothing for a grammar with ε rules or cycles. Its algorithm is tried all the
//!   same. If the result is still left-recursive, `hidden_recursion.rs` prepares the grammar, and
//!   the algorithm runs again.

use super::hidden_recursion::NonEmpty;
use super::rules::{Body, Rules};
use super::substitute::substitute;
use crate::grammar::Name;
use crate::{digraph, left_recursion};
use complab_source::Limit;
use rustc_hash::FxHashMap;

pub(crate) fn remove_left_recursion(rules: &mut Rules) -> Result<(), Limit> {
    let mut first_try = rules.clone();
    remove_in_order(&mut first_try, None)?;
    if left_recursion(&first_try.grammar()).is_empty() {
        *rules = first_try;
        return Ok(());
    }

    let was_reachable = rules.reachable();
    let mut non_empty = NonEmpty::new(rules);
    non_empty.expose_recursion(rules)?;
    remove_in_order(rules, Some(&mut non_empty))?;
    rules.remove_newly_unreachable(&was_reachable);
    Ok(())
}

/// Figure 4.11, for each group of nonterminals that start with one another.
fn remove_in_order(rules: &mut Rules, mut non_empty: Option<&mut NonEmpty>) -> Result<(), Limit> {
    // Arrange the nonterminals in some order A1, A2, … An.
    for a in recursive_groups(rules) {
        let place_of: FxHashMap<Name, usize> = a.iter().copied().zip(0..).collect();

        for i in 0..a.len() {
            // For each j from 1 to i − 1, replace Ai → Aj γ by Ai → δ1 γ | δ2 γ | …
            // Only those j are taken for which there is such a production.
            let mut from = 0;
            while let Some(j) =
                leaders(rules, a[i], &place_of).filter(|j| (from..i).contains(j)).min()
            {
                substitute(rules, a[i], a[j])?;
                from = j + 1;
            }
            remove_immediate(rules, a[i], non_empty.as_deref_mut())?;
        }
    }
    rules.prune();
    Ok(())
}

/// The places of those nonterminals of `place_of` that an alternative of `head` starts with.
fn leaders(
    rules: &Rules,
    head: Name,
    place_of: &FxHashMap<Name, usize>,
) -> impl Iterator<Item = usize> {
    rules.bodies(head).iter().filter_map(|body| place_of.get(body.first()?).copied())
}

/// The groups of nonterminals that are on a cycle of "starts with", each in the order written.
fn recursive_groups(rules: &Rules) -> Vec<Vec<Name>> {
    let heads = rules.heads();
    let place_of: FxHashMap<Name, usize> = heads.iter().copied().zip(0..).collect();
    let mut starts_with = Vec::new();
    for (from, &head) in heads.iter().enumerate() {
        for to in leaders(rules, head, &place_of) {
            starts_with.push((from as u32, to as u32));
        }
    }
    let cycles = digraph::cyclic_components(&digraph::edges(heads.len(), &starts_with));
    let names = |places: &Vec<u32>| places.iter().map(|&place| heads[place as usize]).collect();
    cycles.iter().map(names).collect()
}

/// ```text
///   A → A α1 | A α2 | β1 | β2       becomes       A  → β1 A' | β2 A'
///                                                 A' → α1 A' | α2 A' | ε
/// ```
fn remove_immediate(
    rules: &mut Rules,
    a: Name,
    mut non_empty: Option<&mut NonEmpty>,
) -> Result<(), Limit> {
    let mut alphas: Vec<Body> = Vec::new();
    let mut betas: Vec<Body> = Vec::new();
    for body in rules.bodies(a) {
        if body.first() == Some(&a) {
            alphas.push(body[1..].to_vec());
        } else {
            betas.push(body.clone());
        }
    }
    if alphas.is_empty() {
        return Ok(());
    }
    // An α must not derive ε, or A' would be left-recursive in its turn.
    alphas.retain(|alpha| !alpha.is_empty());
    if let Some(non_empty) = &mut non_empty {
        non_empty.replace_nullable_bodies(rules, &mut alphas)?;
    }

    if alphas.is_empty() || betas.is_empty() {
        let what = if betas.is_empty() {
            "derives no sentence, so it goes"
        } else {
            "need not derive itself"
        };
        rules.set(a, betas)?;
        rules.record_step(|rules| format!("{} {what}", rules.name(a)), &[a]);
        return Ok(());
    }

    let a_prime = rules.primed(a);
    for body in betas.iter_mut().chain(&mut alphas) {
        body.push(a_prime);
    }
    alphas.push(Vec::new());
    rules.set(a, betas)?;
    rules.set(a_prime, alphas)?;

    if let Some(non_empty) = non_empty {
        non_empty.add_nullable(a_prime);
    }
    rules.record_step(
        |rules| format!("Remove the immediate left recursion of {}", rules.name(a)),
        &[a, a_prime],
    );
    Ok(())
}
