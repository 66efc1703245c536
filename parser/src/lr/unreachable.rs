//! States that no input reaches, once declared precedence has taken shifts out of the table.

use super::transitions::Transitions;
use super::{LrMethod, LrTable};
use crate::{Grammar, Symbol};
use complab_source::Lists;

impl LrTable {
    /// Drops the states that no input reaches once precedence has taken shifts out, and renumbers,
    /// as Bison does.
    pub fn without_unreachable_states(mut self, grammar: &Grammar) -> LrTable {
        let is_reached = self.reachable_states(grammar);
        if is_reached.contains(&false) {
            self.keep_states(grammar, &is_reached);
        }
        self
    }

    fn reachable_states(&self, grammar: &Grammar) -> Vec<bool> {
        let transitions = &self.automaton.transitions;
        let mut is_reached = vec![false; transitions.state_count()];
        is_reached[0] = true;
        // The states of a family have the same shifts, so to take all of them once is enough.
        let mut is_family_done = vec![false; transitions.family_count()];

        let mut stack = vec![0];
        while let Some(state) = stack.pop() {
            let family = transitions.family_of(state);
            let mut shifts: &[_] = &[];
            let mut lost = Vec::new();
            if !is_family_done[family] {
                shifts = transitions.shifts(state);
                lost = self.lost_shifts(grammar, state);
                is_family_done[family] = lost.is_empty();
            }
            for list in [shifts, transitions.gotos(state)] {
                for &(symbol, target) in list {
                    if !is_reached[target as usize] && lost.binary_search(&symbol).is_err() {
                        is_reached[target as usize] = true;
                        stack.push(target as usize);
                    }
                }
            }
        }
        is_reached
    }

    /// The terminals, in order, on which precedence has overruled the shift of `state`.
    fn lost_shifts(&self, grammar: &Grammar, state: usize) -> Vec<Symbol> {
        let mut terminals = Vec::new();
        for conflict in self.conflicts_of(grammar, state) {
            if conflict.cell.lost_its_shift() {
                terminals.push(conflict.terminal);
            }
        }
        terminals
    }

    /// A shift that was overruled keeps its place in the row, so that its cell is settled the same
    /// way again.
    fn keep_states(&mut self, grammar: &Grammar, is_kept: &[bool]) {
        let kept: Vec<usize> = (0..is_kept.len()).filter(|&state| is_kept[state]).collect();
        let mut new_number = vec![0; is_kept.len()];
        for (number, &state) in kept.iter().enumerate() {
            new_number[state] = number as u32;
        }

        let old = &self.automaton;
        let mut transitions = Transitions::new(grammar);
        let mut row = Vec::new();
        let mut reductions = Lists::default();
        let mut kernel_of = Vec::new();
        let mut reduction_sets = Vec::new();
        let mut kernel_sets = Lists::default();
        for &state in &kept {
            row.clear();
            row.extend(old.transitions(state).map(|(symbol, target)| (symbol, new_number[target])));
            transitions.add_state(&row);
            reductions.push(old.reductions[state].iter().copied());
            kernel_of.push(old.kernel_of[state]);
            reduction_sets.extend(&self.reduction_sets[old.reductions.range(state)]);
            if self.method() == LrMethod::Clr {
                kernel_sets.push(self.kernel_sets[state].iter().copied());
            }
        }
        self.automaton.transitions = transitions;
        self.automaton.reductions = reductions;
        self.automaton.kernel_of = kernel_of;
        self.reduction_sets = reduction_sets;
        self.kernel_sets = kernel_sets;
    }
}
