//! The LALR(1) lookaheads of reductions, by the fast method (DeRemer and Pennello, "Efficient
//! computation of LALR(1) look-ahead sets", 1982). `lalr.rs` has the textbook's method.
//!
//! The method looks only at the transitions (p, A), from a state p on a nonterminal A. The parser
//! takes one after it has reduced to A, so what can follow (p, A) is what may follow the reduction.
//!
//! | Name | Meaning |
//! |---|---|
//! | Read(p, A) | The terminals that can be shifted next, perhaps after nullable nonterminals |
//! | Follow(p, A) | All terminals that can come next, perhaps after more reductions |
//! | LA(q, A → ω) | The lookaheads of the reduction by A → ω in the state q |

use super::automaton::LrAutomaton;
use super::origins::Origins;
use super::paths::{Endings, Paths};
use crate::bits::{self, BitRows};
use crate::equations::{Equations, TerminalSets};
use crate::{Grammar, Nullable, Production};
use complab_source::internal::threads::side_by_side;

/// LA for each of the automaton's reductions.
pub(super) fn reduction_lookaheads(grammar: &Grammar, lr0: &LrAutomaton) -> BitRows {
    let nullable = Nullable::new(grammar);
    let origins = Origins::new(grammar, &lr0.transitions);
    let follow = follow_sets(grammar, lr0, &nullable, &origins);

    // The states do not depend on one another here, so two threads can share them.
    let share = |first| lookaheads_from(grammar, lr0, &origins, &follow, first);
    let (mut even, odd) = side_by_side(lr0.is_large(), || share(0), || share(1));
    even.merge_all(&odd);
    even
}

/// (q, A → ω) *looks back* to (p, A) if ω leads from p to q. LA is the union of those Follow sets.
/// This takes every second state p, from `first` on.
fn lookaheads_from(
    grammar: &Grammar,
    lr0: &LrAutomaton,
    origins: &Origins,
    follow: &TerminalSets,
    first: usize,
) -> BitRows {
    let mut lookaheads =
        BitRows::all_in_use(lr0.reductions.items().len(), grammar.lookaheads().len());
    let mut paths = Paths::new(grammar, lr0);
    let mut endings = Endings::new(grammar, lr0);
    let mut origins_of_p = Vec::new();
    for p in (first..lr0.state_count()).step_by(2) {
        origins.list(p, &mut origins_of_p);
        paths.start_in(p, origins.is_first(p));
        for &(p_a, productions) in &origins_of_p {
            let follow_of_p_a = follow.get(p_a);
            for &production in productions {
                let reduction = endings.reduction(&paths, production);
                bits::unite(lookaheads.row_mut(reduction), follow_of_p_a);
            }
        }
    }
    lookaheads
}

/// Read(p, A) depends only on the state r that the transition leads to, so there is a set for each
/// r.
fn read_sets(grammar: &Grammar, lr0: &LrAutomaton, nullable: &Nullable) -> TerminalSets {
    let mut read = Equations::new(0..lr0.state_count(), grammar);
    // Only the states that follow a nonterminal count. The others have most of the shifts.
    let mut follows_nonterminal = vec![false; lr0.state_count()];
    for p in 0..lr0.state_count() {
        for &(_, r) in lr0.transitions.gotos(p) {
            follows_nonterminal[r as usize] = true;
        }
    }
    for r in (0..lr0.state_count()).filter(|&r| follows_nonterminal[r]) {
        // The paper's DR: the terminals that are read directly.
        for &(terminal, _) in lr0.transitions.shifts(r) {
            read.add(r, terminal);
        }
        // The paper's *reads*: a nullable nonterminal can be passed over.
        for &(nonterminal, target) in lr0.transitions.gotos(r) {
            if nullable.contains(nonterminal) {
                read.include(r, target as usize);
            }
        }
        // The paper's grammar ends in `$`. Ours does not, so `$` is read where the parser accepts.
        if lr0.reductions[r].first() == Some(&Production::AUGMENTED) {
            read.add(r, grammar.end());
        }
    }
    read.solve()
}

/// Follow(p, A) is Read(p, A), and the Follow sets of all that (p, A) includes.
fn follow_sets(
    grammar: &Grammar,
    lr0: &LrAutomaton,
    nullable: &Nullable,
    origins: &Origins,
) -> TerminalSets {
    let (mut follow, read) = side_by_side(
        lr0.is_large(),
        || includes(grammar, lr0, nullable, origins),
        || read_sets(grammar, lr0, nullable),
    );
    for p in 0..lr0.state_count() {
        for (p_a, _, target) in lr0.transitions.numbered_gotos(p) {
            follow.add_all(p_a, read.get(target));
        }
    }
    origins.fill_pools(&mut follow);
    follow.solve()
}

/// (p, A) *includes* (p', B) if B → β A γ, γ derives ε, and β leads from p' to p.
fn includes(
    grammar: &Grammar,
    lr0: &LrAutomaton,
    nullable: &Nullable,
    origins: &Origins,
) -> Equations {
    // For each body that ends in a nonterminal, the length of its shortest β.
    let mut beta_lengths = Vec::new();
    for production in grammar.augmented_productions() {
        let body = grammar.body(production);
        let ends_in_nonterminal = body.last().is_some_and(|&last| !grammar.is_terminal(last));
        let last_solid = body.iter().rposition(|&symbol| !nullable.contains(symbol));
        beta_lengths.push(ends_in_nonterminal.then_some(last_solid.unwrap_or(0)));
    }

    let mut follow = Equations::new(0..origins.set_count(), grammar);
    let mut paths = Paths::new(grammar, lr0);
    let mut origins_of_start = Vec::new();
    for start in 0..lr0.state_count() {
        origins.list(start, &mut origins_of_start);
        paths.start_in(start, origins.is_first(start));
        for &(start_b, productions) in &origins_of_start {
            for &production in productions {
                let Some(beta_length) = beta_lengths[production.number()] else { continue };
                let body = grammar.body(production);
                let mut p = paths.end_of(&body[..beta_length]);
                for place in beta_length..body.len() {
                    if let Some(p_a) = lr0.transitions.goto_number(p, body[place]) {
                        follow.include(p_a, start_b);
                    }
                    if place + 1 < body.len() {
                        p = paths.step(p, body[place], place);
                    }
                }
            }
        }
    }
    follow
}
