//! Executes actions, until one gives up or the limit on steps comes near.
//!
//! Steps are counted in `slack`: how many would be left if the routine ran on to its end with no
//! jump. While that is not negative, no action needs to look at the limit.

use super::calls::Stack;
use super::translator::translate;
use super::worker::Worker;
use crate::actions::WINDOW;
use crate::machine::Machine;
use std::cell::Cell;

/// So many steps are never executed, and their count still fits an `i64`.
const MOST_FUEL: u64 = 1 << 62;

impl Machine<'_> {
    /// Goes on from the step at hand as far as actions can.
    #[inline]
    pub(crate) fn hurry(&mut self) {
        let code = self.routine.code.get_or_init(|| translate(self.image, self.routine));
        if let Some(&Some(entry)) = code.entries.get(self.at) {
            self.run_actions(entry as usize);
        }
    }

    /// `None` if it has not begun.
    #[inline(never)]
    fn run_actions(&mut self, entry: usize) -> Option<()> {
        let spare_fuel = self.fuel.saturating_sub(MOST_FUEL);
        let slack = (self.fuel - spare_fuel) as i64 - self.steps_to_the_end();
        if slack < 0 {
            return None;
        }
        // Wherever a frame may start, there is a whole window.
        if self.slots.len() < self.slot_room + WINDOW {
            self.lengthen_slots(self.slot_room + WINDOW);
        }
        let slots = Cell::from_mut(&mut self.slots[..]).as_slice_of_cells();
        let window_start = if self.routine.number == 0 { 0 } else { self.base };
        let actions = &self.routine.code.get()?.actions;
        let mut stack = Stack {
            actions,
            slots,
            arguments: &mut self.arguments,
            image: self.image,
            routine: self.routine,
            base: self.base,
            frames: &mut self.frames,
            max_depth: self.limits.max_depth,
            slot_room: self.slot_room,
            block_count: self.local_blocks.len(),
            last_result: self.last_result,
            surcharge: self.surcharge,
        };
        let worker = Worker {
            registers: slots[window_start..].first_chunk()?,
            memory: &mut self.memory,
            rest: actions[entry..].iter(),
            slack,
            stack: &mut stack,
        };
        let (next, slack) = worker.run();

        (self.routine, self.base) = (stack.routine, stack.base);
        (self.last_result, self.surcharge) = (stack.last_result, stack.surcharge);
        self.at = self.routine.code.get()?.group_starts[next] as usize;
        self.fuel = (slack + self.steps_to_the_end()) as u64 + spare_fuel;
        Some(())
    }

    fn steps_to_the_end(&self) -> i64 {
        self.routine.steps.len() as i64 - self.at as i64
    }
}
