//! LALR(1) lookaheads on the LR(0) automaton (DeRemer and Pennello, "Efficient computation of
//! LALR(1) look-ahead sets", 1982). The paper's grammar ends in an end marker; here the marker is
//! read directly after the start symbol.

use super::lr0::LrAutomaton;
use crate::bits::{self, BitRows};
use crate::{Grammar, Nullable, Production, Symbol, digraph};
use complab_source::Lists;

/// Follow(p, A) for each transition on a nonterminal: the terminals that can come next once A is
/// reduced in state p.
pub(super) struct Follows {
    /// Each state's transitions on nonterminals, whose places here are their numbers.
    gotos: Lists<(Symbol, u32)>,
    sets: BitRows,
}

impl Follows {
    pub fn new(grammar: &Grammar, automaton: &LrAutomaton) -> Follows {
        let nullable = Nullable::new(grammar);
        let first_goto =
            |row: &[(Symbol, u32)]| row.partition_point(|&(symbol, _)| grammar.is_terminal(symbol));
        let mut gotos = Lists::default();
        automaton
            .transitions
            .iter()
            .for_each(|row| gotos.push(row[first_goto(row)..].iter().copied()));
        let count = gotos.items().len();

        // Read(p, A) depends on the target state alone, so it is solved over states: what a state
        // shifts, and what the states after its nullable nonterminals read.
        let mut read = BitRows::new(automaton.state_count(), grammar.lookaheads().len());
        let mut reads = Vec::new();
        for (state, row) in automaton.transitions.iter().enumerate() {
            row[..first_goto(row)]
                .iter()
                .for_each(|&(terminal, _)| bits::insert(read.row_mut(state), terminal));
            reads.extend(
                gotos[state]
                    .iter()
                    .filter(|(symbol, _)| nullable.contains(*symbol))
                    .map(|&(_, to)| (state as u32, to)),
            );
            if automaton.reductions[state].first() == Some(&Production::AUGMENTED) {
                bits::insert(read.row_mut(state), grammar.end());
            }
        }
        digraph::close(&mut read, &digraph::edges(automaton.state_count(), &reads));
        let mut follows = Follows { sets: BitRows::new(count, grammar.lookaheads().len()), gotos };
        for (number, &(_, target)) in follows.gotos.items().iter().enumerate() {
            follows.sets.row_mut(number).copy_from_slice(read.row(target as usize));
        }

        // (p, A) includes (p', B) if B → β A γ, γ derives ε, and β leads from p' to p.
        let tail_start =
            |p| grammar.body(p).iter().rposition(|&symbol| !nullable.contains(symbol)).unwrap_or(0);
        let tail_starts: Vec<usize> = grammar.augmented_productions().map(tail_start).collect();
        let mut includes = Vec::new();
        let ends_in_nonterminal =
            |p| grammar.body(p).last().is_some_and(|&last| !grammar.is_terminal(last));
        follows.walk(grammar, automaton, ends_in_nonterminal, |origin, production, dot, state| {
            if let Some(&next) = grammar
                .body(production)
                .get(dot)
                .filter(|_| dot >= tail_starts[production.number()])
            {
                includes
                    .extend(follows.number(state, next).map(|inner| (inner as u32, origin as u32)));
            }
        });
        digraph::close(&mut follows.sets, &digraph::edges(count, &includes));
        follows
    }

    fn number(&self, state: usize, nonterminal: Symbol) -> Option<usize> {
        let place =
            self.gotos[state].binary_search_by_key(&nonterminal, |&(symbol, _)| symbol).ok()?;
        Some(self.gotos.range(state).start + place)
    }

    /// Follows each `wanted` production of A from each transition (p, A), and visits the state at
    /// every dot.
    #[inline]
    fn walk(
        &self,
        grammar: &Grammar,
        automaton: &LrAutomaton,
        wanted: impl Fn(Production) -> bool,
        mut visit: impl FnMut(usize, Production, usize, usize),
    ) {
        let mut first_step = vec![0; grammar.symbol_count()];
        for from in (0..automaton.state_count()).filter(|&state| !self.gotos[state].is_empty()) {
            automaton
                .transitions(from)
                .for_each(|(symbol, target)| first_step[symbol.index()] = target);
            for (origin, &(head, _)) in self.gotos.range(from).zip(&self.gotos[from]) {
                for &production in
                    grammar.alternatives(head).iter().filter(|&&production| wanted(production))
                {
                    let mut state = from;
                    for (dot, &symbol) in grammar.body(production).iter().enumerate() {
                        visit(origin, production, dot, state);
                        state = match dot {
                            0 => first_step[symbol.index()],
                            _ => automaton
                                .goto(state, symbol)
                                .expect("an item's state has its transition"),
                        };
                    }
                    visit(origin, production, grammar.body(production).len(), state);
                }
            }
        }
    }

    /// The lookaheads of each of the automaton's reductions: the union of the Follow sets that it
    /// looks back to.
    pub fn of_reductions(&self, grammar: &Grammar, automaton: &LrAutomaton) -> BitRows {
        let reductions = &automaton.reductions;
        let mut sets = BitRows::new(reductions.items().len(), grammar.lookaheads().len());
        self.walk(
            grammar,
            automaton,
            |_| true,
            |origin, production, dot, state| {
                if dot == grammar.body(production).len() {
                    let place = reductions[state].partition_point(|&other| other < production);
                    bits::unite(
                        sets.row_mut(reductions.range(state).start + place),
                        self.sets.row(origin),
                    );
                }
            },
        );
        sets
    }

    /// The lookaheads of every kernel item, for showing the item sets.
    pub fn of_kernels(&self, grammar: &Grammar, automaton: &LrAutomaton) -> BitRows {
        let kernels = &automaton.kernels;
        let mut sets = BitRows::new(kernels.items().len(), grammar.lookaheads().len());
        let mut places = rustc_hash::FxHashMap::default();
        for state in 0..automaton.state_count() {
            for (place, item) in kernels.range(state).zip(automaton.kernel(state)) {
                places.insert((state as u32, item.production, item.dot as u32), place);
                if item.production == Production::AUGMENTED {
                    bits::insert(sets.row_mut(place), grammar.end());
                }
            }
        }
        self.walk(
            grammar,
            automaton,
            |_| true,
            |origin, production, dot, state| {
                if dot > 0 {
                    bits::unite(
                        sets.row_mut(places[&(state as u32, production, dot as u32)]),
                        self.sets.row(origin),
                    );
                }
            },
        );
        sets
    }
}
