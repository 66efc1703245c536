//! Removing left recursion (Dragon book, algorithm 4.19).
//!
//! The book substitutes every earlier nonterminal. This code substitutes only those on a cycle with
//! the one at hand, so rules that have nothing to do with the recursion stay as written.
//!
//! The book promises nothing for grammars with ε rules or cycles. Where its result is still
//! left-recursive, [`NonEmpty`] first makes each alternative start with a symbol that cannot
//! vanish. Unlike removing all ε rules, that is polynomial.

use super::rules::{Body, Rules};
use crate::grammar::Name;
use crate::{digraph, left_recursion};
use complab_source::Limit;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

pub(crate) fn remove_left_recursion(rules: &mut Rules) -> Result<(), Limit> {
    let mut by_the_book = rules.clone();
    textbook(&mut by_the_book, None)?;
    if left_recursion(&by_the_book.grammar()).is_empty() {
        *rules = by_the_book;
        return Ok(());
    }
    let was_reachable = rules.reachable();
    let mut non_empty = NonEmpty {
        nullable: rules.nullable(),
        versions: FxHashMap::default(),
        pending: Vec::new(),
    };
    non_empty.expose(rules)?;
    textbook(rules, Some(&mut non_empty))?;

    let reachable = rules.reachable();
    if rules.heads().iter().all(|head| was_reachable.get(head.index()) != Some(&false)) {
        rules
            .heads()
            .into_iter()
            .filter(|head| !reachable[head.index()])
            .for_each(|head| rules.remove(head));
    }
    Ok(())
}

fn textbook(rules: &mut Rules, mut non_empty: Option<&mut NonEmpty>) -> Result<(), Limit> {
    let heads = rules.heads();
    let mut order = vec![u32::MAX; rules.name_count()];
    heads.iter().zip(0..).for_each(|(head, place)| order[head.index()] = place);
    let place = |name: &Name| order.get(name.index()).copied().filter(|&place| place != u32::MAX);
    let mut corners = Vec::new();
    for (&head, from) in heads.iter().zip(0..) {
        corners.extend(
            rules.bodies(head).iter().filter_map(|body| Some((from, place(body.first()?)?))),
        );
    }
    for group in digraph::cyclic_components(&digraph::edges(heads.len(), &corners)) {
        for &own in &group {
            let head = heads[own as usize];
            let earlier = |body: &Body| {
                place(body.first()?)
                    .filter(|other| *other < own && group.binary_search(other).is_ok())
            };
            let mut waiting: BTreeSet<u32> =
                rules.bodies(head).iter().filter_map(earlier).collect();
            while let Some(other) = waiting.pop_first() {
                substitute(rules, head, heads[other as usize])?;
                waiting.extend(
                    rules.bodies(head).iter().filter_map(earlier).filter(|&next| next > other),
                );
            }
            immediate(rules, head, non_empty.as_deref_mut())?;
        }
    }
    rules.prune();
    Ok(())
}

/// Replaces each `head → leader γ` by `head → δ γ` for every `leader → δ`.
pub(crate) fn substitute(rules: &mut Rules, head: Name, leader: Name) -> Result<(), Limit> {
    let mut bodies = Vec::new();
    let mut added = 0;
    for body in rules.bodies(head) {
        if body.first() != Some(&leader) {
            bodies.push(body.clone());
            continue;
        }
        for start in rules.bodies(leader) {
            added += start.len() + body.len();
            rules.room_for(added)?;
            bodies.push([start, &body[1..]].concat());
        }
    }
    rules.set(head, bodies)?;
    rules.note(
        |rules| {
            format!(
                "Put the alternatives of {} where {} starts with it",
                rules.name(leader),
                rules.name(head)
            )
        },
        &[head],
    );
    Ok(())
}

/// `A → A α | β` becomes `A → β A'` and `A' → α A' | ε`.
fn immediate(
    rules: &mut Rules,
    head: Name,
    mut non_empty: Option<&mut NonEmpty>,
) -> Result<(), Limit> {
    let (recursive, betas): (Vec<Body>, Vec<Body>) =
        rules.bodies(head).iter().cloned().partition(|b| b.first() == Some(&head));
    if recursive.is_empty() {
        return Ok(());
    }
    let mut alphas: Vec<Body> =
        recursive.iter().map(|body| body[1..].to_vec()).filter(|alpha| !alpha.is_empty()).collect();
    if let Some(non_empty) = &mut non_empty {
        let vanishing: Vec<Body> = alphas
            .extract_if(.., |alpha| alpha.iter().all(|&name| non_empty.is_nullable(name)))
            .collect();
        alphas.extend(non_empty.expand(rules, &vanishing)?);
        non_empty.fill(rules)?;
    }
    if alphas.is_empty() || betas.is_empty() {
        let what = if betas.is_empty() {
            "derives no sentence, so it goes"
        } else {
            "need not derive itself"
        };
        rules.set(head, betas)?;
        rules.note(|rules| format!("{} {what}", rules.name(head)), &[head]);
        return Ok(());
    }
    let tail = rules.primed(head);
    let with_tail = |bodies: Vec<Body>| bodies.into_iter().map(|body| [body, vec![tail]].concat());
    rules.set(head, with_tail(betas).collect())?;
    rules.set(tail, with_tail(alphas).chain([Vec::new()]).collect())?;
    if let Some(non_empty) = non_empty {
        non_empty.nullable.resize(tail.index(), false);
        non_empty.nullable.push(true);
    }
    rules.note(
        |rules| format!("Remove the immediate left recursion of {}", rules.name(head)),
        &[head, tail],
    );
    Ok(())
}

/// For nullable nonterminals, new ones that derive the same strings except ε.
struct NonEmpty {
    nullable: Vec<bool>,
    versions: FxHashMap<Name, Name>,
    /// The nonterminals whose versions have no alternatives yet.
    pending: Vec<Name>,
}

impl NonEmpty {
    fn is_nullable(&self, name: Name) -> bool {
        self.nullable.get(name.index()) == Some(&true)
    }

    fn version(&mut self, rules: &mut Rules, name: Name) -> Name {
        if !self.is_nullable(name) {
            return name;
        }
        *self.versions.entry(name).or_insert_with(|| {
            self.pending.push(name);
            rules.primed(name)
        })
    }

    /// Bodies for the same strings less ε: one for each symbol that can be the first to derive
    /// something.
    fn expand(&mut self, rules: &mut Rules, bodies: &[Body]) -> Result<Vec<Body>, Limit> {
        let mut expanded = Vec::new();
        let mut added = 0;
        for body in bodies {
            for (at, &name) in body.iter().enumerate() {
                added += body.len() - at;
                rules.room_for(added)?;
                expanded.push([&[self.version(rules, name)], &body[at + 1..]].concat());
                if !self.is_nullable(name) {
                    break;
                }
            }
        }
        Ok(expanded)
    }

    fn fill(&mut self, rules: &mut Rules) -> Result<(), Limit> {
        while let Some(name) = self.pending.pop() {
            let (version, bodies) = (self.versions[&name], rules.bodies(name).to_vec());
            let bodies = self.expand(rules, &bodies)?;
            rules.set(version, bodies)?;
            rules.note(
                |rules| format!("{} is {} without ε", rules.name(version), rules.name(name)),
                &[version],
            );
        }
        Ok(())
    }

    /// Rewrites every left-recursive nonterminal so that no ε hides its recursion.
    fn expose(&mut self, rules: &mut Rules) -> Result<(), Limit> {
        let grammar = rules.grammar();
        let recursive =
            left_recursion(&grammar).into_iter().flat_map(|recursion| recursion.symbols);
        for head in recursive.map(|symbol| rules.find(grammar.name(symbol))).collect::<Vec<Name>>()
        {
            let before = rules.bodies(head).to_vec();
            let after = match self.is_nullable(head) {
                true => vec![vec![self.version(rules, head)], Vec::new()],
                false => self.expand(rules, &before)?,
            };
            self.fill(rules)?;
            if after != before {
                rules.set(head, after)?;
                rules.note(
                    |rules| {
                        format!(
                            "Start each alternative of {} with a symbol that cannot vanish",
                            rules.name(head)
                        )
                    },
                    &[head],
                );
            }
        }
        Ok(())
    }
}
