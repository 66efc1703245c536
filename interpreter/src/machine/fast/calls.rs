//! The calling sequence and the return sequence, for a routine whose frame needs nothing but slots.

use super::worker::{Worker, require};
use crate::actions::{Action, Call, Register, WINDOW};
use crate::image::{Image, Routine};
use crate::machine::NO_VALUE;
use crate::machine::calls::Frame;
use crate::machine::library::CALL_COST;
use crate::short_strings::{MOST_STEPS, StringFunction};
use complab_tac::value::Value;
use std::cell::Cell;

/// What calls need of the machine. The fields have its names.
pub(super) struct Stack<'m, 'a> {
    pub slots: &'m [Cell<u64>],
    pub arguments: &'m mut Vec<Value>,
    pub image: &'a Image<'a>,
    pub routine: &'a Routine,
    pub actions: &'a [Action],
    pub base: usize,
    pub frames: &'m mut Vec<Frame<'a>>,
    pub max_depth: usize,
    pub slot_room: usize,
    /// How many blocks the calls in progress have. No action changes that.
    pub block_count: usize,
    pub last_result: u64,
    pub surcharge: u64,
}

impl<'m, 'a> Stack<'m, 'a> {
    /// Makes the callee's frame, and gives its window.
    #[inline(always)]
    fn enter(&mut self, call: &'a Call) -> Option<&'m [Cell<u64>; WINDOW]> {
        let callee = self.image.laid_out(call.routine as usize)?;
        let actions = &callee.code.get()?.actions;
        let base = self.base + call.frame_size as usize;
        let registers = self.slots.get(base..)?.first_chunk()?;
        // Otherwise the machine would have to get more memory, or would soon stop.
        require(base + callee.slot_count <= self.slot_room)?;
        require(self.has_room_for_arguments(call.arguments.into()))?;
        require(self.frames.len() <= self.max_depth && self.frames.len() < self.frames.capacity())?;

        self.frames.push(Frame {
            caller: self.routine,
            call: call.step as usize,
            caller_base: self.base,
            first_block: self.block_count,
            action: Some(call),
        });
        self.surcharge += u64::from(call.surcharge);
        (self.routine, self.actions, self.base, self.last_result) = (callee, actions, base, 0);
        for &tag in &callee.tags {
            self.slots[base + tag as usize].set(NO_VALUE);
        }
        Some(registers)
    }

    /// Gives the call that has ended, and its window. Gives up unless an action has made it.
    #[inline(always)]
    fn leave(
        &mut self,
        has_result: bool,
        slack: i64,
    ) -> Option<(&'a Call, &'m [Cell<u64>; WINDOW])> {
        let &Frame { caller, caller_base, first_block, action, .. } = self.frames.last()?;
        let call = action?;
        require(first_block == self.block_count && slack >= call.steps_after.into())?;
        require(has_result || !call.uses_result)?;
        let actions = &caller.code.get()?.actions;
        let registers = self.slots.get(caller_base - call.frame_start as usize..)?.first_chunk()?;

        self.frames.pop();
        (self.routine, self.actions, self.base) = (caller, actions, caller_base);
        Some((call, registers))
    }

    /// Otherwise the machine would get more memory for its `param`s, and count that.
    #[inline(always)]
    pub fn has_room_for_arguments(&self, count: usize) -> bool {
        self.arguments.len() + count <= self.arguments.capacity()
    }
}

impl<'a> Worker<'_, '_, 'a> {
    #[inline(always)]
    pub fn call(&mut self, call: &'a Call) -> Option<()> {
        require(self.slack >= call.slack_taken.into())?;
        self.registers = self.stack.enter(call)?;
        self.rest = self.stack.actions.iter();
        self.slack -= i64::from(call.slack_taken);
        Some(())
    }

    #[inline(always)]
    pub fn call_on_strings(
        &mut self,
        function: &StringFunction,
        [a, b, c]: [Register; 3],
        result: Register,
    ) -> Option<()> {
        require(self.slack >= MOST_STEPS && self.stack.has_room_for_arguments(3))?;
        let arguments = [self.get(a), self.get(b), self.get(c)];
        let (bits, for_bytes) = (function.code)(self.memory, arguments)?;
        let steps = CALL_COST + for_bytes;
        self.set(result, bits);
        self.slack -= steps as i64;
        self.stack.surcharge += steps as u64;
        self.stack.last_result = bits;
        Some(())
    }

    #[inline(always)]
    pub fn return_with(&mut self, result: Register, steps_after: u32) -> Option<()> {
        let bits = self.get(result);
        let call = self.return_from(true, steps_after)?;
        self.stack.last_result = bits;
        self.set(call.result, bits);
        Some(())
    }

    /// Gives the call that has ended.
    #[inline(always)]
    pub fn return_from(&mut self, has_result: bool, steps_after: u32) -> Option<&'a Call> {
        let slack = self.slack + i64::from(steps_after);
        let (call, registers) = self.stack.leave(has_result, slack)?;
        self.registers = registers;
        self.rest = self.stack.actions[call.next_action as usize..].iter();
        self.slack = slack - i64::from(call.steps_after);
        Some(call)
    }
}
