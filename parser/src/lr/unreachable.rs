//! States that no input reaches, once declared precedence has taken shifts out of the table.

use super::{LrMethod, LrTable};
use crate::Grammar;
use complab_source::Lists;

impl LrTable {
    /// Drops the states that no input reaches once precedence has taken shifts out, and renumbers,
    /// as Bison does.
    pub fn without_unreachable_states(mut self, grammar: &Grammar) -> LrTable {
        let is_reached = self.reachable_states(grammar);
        if is_reached.contains(&false) {
            self.keep_states(&is_reached);
        }
        self
    }

    fn reachable_states(&self, grammar: &Grammar) -> Vec<bool> {
        let automaton = &self.automaton;
        let mut is_cut = vec![false; automaton.transitions.items().len()];
        for conflict in self.conflicts(grammar) {
            if conflict.cell.lost_its_shift()
                && let Some(index) = automaton.transition_index(conflict.state, conflict.terminal)
            {
                is_cut[index] = true;
            }
        }

        let mut is_reached = vec![false; automaton.state_count()];
        is_reached[0] = true;
        let mut stack = vec![0];
        while let Some(state) = stack.pop() {
            for (index, (_, target)) in
                automaton.transitions.range(state).zip(automaton.transitions(state))
            {
                if !is_cut[index] && !is_reached[target] {
                    is_reached[target] = true;
                    stack.push(target);
                }
            }
        }
        is_reached
    }

    /// A shift that was overruled keeps its place in the row, so that its cell is settled the same
    /// way again.
    fn keep_states(&mut self, is_kept: &[bool]) {
        let kept: Vec<usize> = (0..is_kept.len()).filter(|&state| is_kept[state]).collect();
        let mut new_number = vec![0; is_kept.len()];
        for (number, &state) in kept.iter().enumerate() {
            new_number[state] = number as u32;
        }

        let old = &self.automaton;
        let mut transitions = Lists::default();
        let mut reductions = Lists::default();
        let mut kernel_of = Vec::new();
        let mut reduction_sets = Vec::new();
        let mut kernel_sets = Lists::default();
        for &state in &kept {
            transitions
                .push(old.transitions(state).map(|(symbol, target)| (symbol, new_number[target])));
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
