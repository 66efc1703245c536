//! The calling sequence and the return sequence, for a routine whose frame needs nothing but slots.

use super::worker::{Worker, require};
use crate::actions::{Call, Register};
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
    pub base: usize,
    pub frames: &'m mut Vec<Frame<'a>>,
    pub max_depth: usize,
    pub slot_room: usize,
    /// How many blocks the calls in progress have. No action changes that.
    pub block_count: usize,
    pub last_result: u64,
    pub surcharge: u64,
}

impl Stack<'_, '_> {
    /// Otherwise the machine would get more memory for its `param`s, and count that.
    #[inline(always)]
    pub fn has_room_for_arguments(&self, count: usize) -> bool {
        self.arguments.len() + count <= self.arguments.capacity()
    }
}

impl<'a> Worker<'_, '_, 'a> {
    #[inline(always)]
    pub fn call(&mut self, call: &'a Call) -> Option<()> {
        let own = &mut *self.stack;
        let callee = own.image.laid_out(call.routine as usize)?;
        let actions = &callee.code.get()?.actions;
        let base = own.base + own.routine.slot_count;
        let registers = own.slots.get(base..)?.first_chunk()?;
        let surcharge = callee.slot_count / 16;
        let slack =
            self.slack + i64::from(call.steps_after) - (surcharge + callee.steps.len()) as i64;
        // Otherwise the machine would have to get more memory, or would soon stop.
        require(own.frames.len() <= own.max_depth && own.frames.len() < own.frames.capacity())?;
        require(base + callee.slot_count <= own.slot_room && slack >= 0)?;
        require(own.has_room_for_arguments(call.arguments.into()))?;

        own.frames.push(Frame {
            caller: own.routine,
            call: call.step as usize,
            caller_base: own.base,
            first_block: own.block_count,
            action: Some(call),
        });
        for &tag in &callee.tags {
            own.slots[base + tag as usize].set(NO_VALUE);
        }
        own.surcharge += surcharge as u64;
        (own.routine, own.base, own.last_result) = (callee, base, 0);
        (self.registers, self.actions, self.next) = (registers, actions, 0);
        self.slack = slack;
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

    /// Gives up unless an action has made the call.
    #[inline(always)]
    pub fn return_from(&mut self, result: Option<Register>, steps_after: u32) -> Option<()> {
        let result = result.map(|register| self.get(register));
        let own = &mut *self.stack;
        let &Frame { caller, caller_base, first_block, action, .. } = own.frames.last()?;
        let call = action?;
        let actions = &caller.code.get()?.actions;
        let window_start = caller_base - call.frame_start as usize;
        let registers = own.slots.get(window_start..)?.first_chunk()?;
        let slack = self.slack + i64::from(steps_after) - i64::from(call.steps_after);
        require(first_block == own.block_count && slack >= 0)?;
        require(result.is_some() || call.result.is_none())?;

        own.frames.pop();
        (own.routine, own.base) = (caller, caller_base);
        (self.registers, self.actions, self.next) = (registers, actions, call.next_action as usize);
        self.slack = slack;
        if let Some(bits) = result {
            own.last_result = bits;
            if let Some(to) = call.result {
                self.set(to, bits);
            }
        }
        Some(())
    }
}
