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
use super::paths::{Endings, Paths};
use crate::bits::{self, BitRows};
use crate::equations::{Equations, TerminalSets};
use crate::{Grammar, Nullable, Production, Symbol};
use complab_source::Lists;
use complab_source::internal::threads::side_by_side;

/// LA for each of the automaton's reductions.
pub(super) fn reduction_lookaheads(grammar: &Grammar, lr0: &LrAutomaton) -> BitRows {
    let nullable = Nullable::new(grammar);
    let gotos = Gotos::new(grammar, lr0);
    let follow = follow_sets(grammar, lr0, &nullable, &gotos);

    // The states do not depend on one another here, so two threads can share them.
    let share = |first| lookaheads_from(grammar, lr0, &gotos, &follow, first);
    let (mut even, odd) = side_by_side(lr0.is_large(), || share(0), || share(1));
    even.merge_all(&odd);
    even
}

/// (q, A → ω) *looks back* to (p, A) if ω leads from p to q. LA is the union of those Follow sets.
/// This takes every second state p, from `first` on.
fn lookaheads_from(
    grammar: &Grammar,
    lr0: &LrAutomaton,
    gotos: &Gotos,
    follow: &TerminalSets,
    first: usize,
) -> BitRows {
    let mut lookaheads = BitRows::new(lr0.reductions.items().len(), grammar.lookaheads().len());
    let mut paths = Paths::new(grammar, lr0);
    let mut endings = Endings::new(grammar, lr0);
    for p in (first..lr0.state_count()).step_by(2) {
        if gotos.has_any(p) {
            paths.start_in(p);
        }
        for (p_a, a, _) in gotos.from(p) {
            let follow_of_p_a = follow.get(p_a);
            for &production in grammar.alternatives(a) {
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
    for r in 0..lr0.state_count() {
        for (symbol, target) in lr0.transitions(r) {
            if grammar.is_terminal(symbol) {
                // The paper's DR: a terminal that is read directly.
                read.add(r, symbol);
            } else if nullable.contains(symbol) {
                // The paper's *reads*: a nullable nonterminal can be passed over.
                read.include(r, target);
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
    gotos: &Gotos,
) -> TerminalSets {
    let (read, mut follow) = side_by_side(
        lr0.is_large(),
        || read_sets(grammar, lr0, nullable),
        || includes(grammar, lr0, nullable, gotos),
    );
    for p in 0..lr0.state_count() {
        for (p_a, _, target) in gotos.from(p) {
            follow.add_all(p_a, read.get(target));
        }
    }
    follow.solve()
}

/// (p, A) *includes* (p', B) if B → β A γ, γ derives ε, and β leads from p' to p.
fn includes(grammar: &Grammar, lr0: &LrAutomaton, nullable: &Nullable, gotos: &Gotos) -> Equations {
    // For each nonterminal B, its bodies that end in a nonterminal, each as β and A γ.
    let mut bodies = Lists::default();
    for b in (0..grammar.symbol_count() as u32).map(Symbol) {
        let productions = if grammar.is_terminal(b) { &[] } else { grammar.alternatives(b) };
        let mut own = Vec::new();
        for &production in productions {
            let body = grammar.body(production);
            if body.last().is_some_and(|&last| !grammar.is_terminal(last)) {
                let last_solid = body.iter().rposition(|&symbol| !nullable.contains(symbol));
                own.push(body.split_at(last_solid.unwrap_or(0)));
            }
        }
        bodies.push(own);
    }

    let mut follow = Equations::new(0..gotos.len(), grammar);
    let mut paths = Paths::new(grammar, lr0);
    for origin in 0..lr0.state_count() {
        if gotos.has_any(origin) {
            paths.start_in(origin);
        }
        for (origin_b, b, _) in gotos.from(origin) {
            for &(beta, tail) in &bodies[b.index()] {
                let mut p = paths.end_of(beta);
                for (place, &a) in tail.iter().enumerate() {
                    if place > 0 {
                        p = paths.step(p, tail[place - 1]);
                    }
                    if let Some(p_a) = gotos.number(p, a) {
                        follow.include(p_a, origin_b);
                    }
                }
            }
        }
    }
    follow
}

/// The transitions on nonterminals, numbered through all states.
struct Gotos(Lists<(Symbol, u32)>);

impl Gotos {
    fn new(grammar: &Grammar, lr0: &LrAutomaton) -> Gotos {
        let mut lists = Lists::default();
        for row in lr0.transitions.iter() {
            let terminals = row.partition_point(|&(symbol, _)| grammar.is_terminal(symbol));
            lists.push(row[terminals..].iter().copied());
        }
        Gotos(lists)
    }

    fn len(&self) -> usize {
        self.0.items().len()
    }

    fn has_any(&self, state: usize) -> bool {
        !self.0[state].is_empty()
    }

    /// Those from `state`: each one's number, nonterminal and target.
    fn from(&self, state: usize) -> impl Iterator<Item = (usize, Symbol, usize)> {
        let numbered = self.0.range(state).zip(&self.0[state]);
        numbered.map(|(number, &(nonterminal, target))| (number, nonterminal, target as usize))
    }

    fn number(&self, state: usize, nonterminal: Symbol) -> Option<usize> {
        let place = self.0[state].binary_search_by_key(&nonterminal, |&(symbol, _)| symbol).ok()?;
        Some(self.0.range(state).start + place)
    }
}
