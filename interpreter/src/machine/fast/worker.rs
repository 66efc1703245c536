//! What each action does.

use super::calls::Stack;
use crate::actions::{
    Action, Base, Element, Field, Index, Register, Small, Target, Three, Two, WINDOW,
};
use crate::machine::NO_VALUE;
use crate::memory::{self, Memory};
use complab_tac::value::{ByZero, Value, moved, on_floats, on_integers, wrapped};
use std::cell::Cell;
use std::slice::Iter;

/// It has few fields, so that they all stay in the processor's registers.
pub(super) struct Worker<'w, 'm, 'a> {
    /// The window of the routine at hand, which is a part of the slots.
    pub registers: &'m [Cell<u64>; WINDOW],
    pub memory: &'m mut Memory,
    /// The actions from the next one on.
    pub rest: Iter<'a, Action>,
    pub slack: i64,
    pub stack: &'w mut Stack<'m, 'a>,
}

#[inline(always)]
fn int(bits: u64) -> u64 {
    bits as i32 as u64
}

#[inline(always)]
fn narrow(offset: i64) -> Option<i32> {
    offset.try_into().ok()
}

#[inline(always)]
fn real(bits: u64) -> f64 {
    f64::from_bits(bits)
}

#[inline(always)]
fn float(number: f32) -> u64 {
    f64::from(number).to_bits()
}

impl Worker<'_, '_, '_> {
    /// Returns the first action that it has not executed, and the slack.
    #[inline(never)]
    pub fn run(self) -> (usize, i64) {
        let mut worker = self;
        while worker.act().is_some() {}
        (worker.stack.actions.len() - worker.rest.len() - 1, worker.slack)
    }

    /// Executes the next action. With `None`, it has taken an action and not executed it.
    #[inline(always)]
    #[allow(clippy::too_many_lines, reason = "one `match` is one jump, and two would be two")]
    fn act(&mut self) -> Option<()> {
        use Action::*;
        match *self.rest.next().expect("the last action never falls through") {
            GiveUp => return None,

            Move(two) => self.unary(two, |a| a),
            Constant(to, bits) => self.set(to, bits),
            GetGlobal(to, slot) => self.set(to, self.stack.slots.get(slot as usize)?.get()),
            SetGlobal(a, slot) => self.stack.slots.get(slot as usize)?.set(self.get(a)),
            CheckTag(tag) => require(self.get(tag) != NO_VALUE)?,
            CheckAligned(a, bits) => require(self.get(a) as u8 & bits == 0)?,

            Wrap { registers, mask, sign } => {
                let sign = u64::from(sign);
                self.unary(registers, |a| (a & u64::from(mask) ^ sign).wrapping_sub(sign));
            }
            IsNonZero(two) => self.unary(two, |a| (a != 0).into()),
            LongToReal(two) => self.unary(two, |a| (a as i64 as f64).to_bits()),
            LongToFloat(two) => self.unary(two, |a| float(a as i64 as f32)),
            RealToLong(two) => self.unary(two, |a| real(a) as i64 as u64),
            RoundToFloat(two) => self.unary(two, |a| float(real(a) as f32)),
            UnpackFloat(two) => self.unary(two, |a| float(f32::from_bits(a as u32))),
            PackFloat(two) => self.unary(two, |a| (real(a) as f32).to_bits().into()),

            AddInt(three) => self.binary(three, |a, b| int(a.wrapping_add(b))),
            SubtractInt(three) => self.binary(three, |a, b| int(a.wrapping_sub(b))),
            MultiplyInt(three) => self.binary(three, |a, b| int(a.wrapping_mul(b))),
            AddIntConstant(two, b) => self.unary(two, |a| int(a.wrapping_add(b))),
            MultiplyIntConstant(two, b) => self.unary(two, |a| int(a.wrapping_mul(b))),
            AddLong(three) => self.binary(three, u64::wrapping_add),
            SubtractLong(three) => self.binary(three, u64::wrapping_sub),
            MultiplyLong(three) => self.binary(three, u64::wrapping_mul),
            AddLongConstant(two, b) => self.unary(two, |a| a.wrapping_add(b)),
            MultiplyLongConstant(two, b) => self.unary(two, |a| a.wrapping_mul(b)),
            Divide(Three { to, a, b }) => self.divide(Two { to, a }, self.get(b) as i64)?,
            Remainder(Three { to, a, b }) => self.remainder(Two { to, a }, self.get(b) as i64)?,
            DivideByConstant(two, b) => self.divide(two, b)?,
            RemainderByConstant(two, b) => self.remainder(two, b)?,
            BitAnd(three) => self.binary(three, |a, b| a & b),
            BitOr(three) => self.binary(three, |a, b| a | b),
            BitXor(three) => self.binary(three, |a, b| a ^ b),
            OnIntegers(Three { to, a, b }, op, ty) => {
                self.set(to, wrapped(on_integers(op, self.get(a), self.get(b), ty).ok()?, ty));
            }

            AddReal(three) => self.binary(three, |a, b| (real(a) + real(b)).to_bits()),
            SubtractReal(three) => self.binary(three, |a, b| (real(a) - real(b)).to_bits()),
            MultiplyReal(three) => self.binary(three, |a, b| (real(a) * real(b)).to_bits()),
            AddProductReal { product, sum } => {
                let sum = real(self.get(sum));
                self.binary(product, |a, b| (sum + real(a) * real(b)).to_bits());
            }
            OnReals(Three { to, a, b }, op) => {
                let result =
                    on_floats(op, real(self.get(a)), real(self.get(b)), ByZero::Error).ok()?;
                self.set(to, if op.gives_truth() { result as u64 } else { result.to_bits() });
            }

            Scale(to, index) => self.set(to, self.offset(index)? as u64),
            Row(Two { to, a }, index) => {
                self.set(to, memory::inside(self.get(a), self.offset(index)?)?);
            }
            Advance(three) => self.binary(three, moved),
            AdvanceByConstant(two, bytes) => self.unary(two, |a| moved(a, bytes)),
            Address(three) => {
                require(i32::try_from(self.get(three.b) as i64).is_ok())?;
                self.binary(three, moved);
            }

            LoadField1(field) => self.load::<1>(field)?,
            LoadField2(field) => self.load::<2>(field)?,
            LoadField4(field) => self.load::<4>(field)?,
            LoadField8(field) => self.load::<8>(field)?,
            LoadElement1(to, ref element) => self.load_element::<1>(to, element)?,
            LoadElement2(to, ref element) => self.load_element::<2>(to, element)?,
            LoadElement4(to, ref element) => self.load_element::<4>(to, element)?,
            LoadElement8(to, ref element) => self.load_element::<8>(to, element)?,
            StoreField1(field) => self.store::<1>(field)?,
            StoreField2(field) => self.store::<2>(field)?,
            StoreField4(field) => self.store::<4>(field)?,
            StoreField8(field) => self.store::<8>(field)?,
            StoreElement1(value, ref element) => self.store_element::<1>(value, element)?,
            StoreElement2(value, ref element) => self.store_element::<2>(value, element)?,
            StoreElement4(value, ref element) => self.store_element::<4>(value, element)?,
            StoreElement8(value, ref element) => self.store_element::<8>(value, element)?,

            Jump(target) => return self.jump_if(true, target),
            JumpIfInRange(a, range, target) => {
                return self.jump_if(range.contains(self.get(a)), target);
            }
            JumpIfLess(a, b, target) => {
                return self.jump_if((self.get(a) as i64) < self.get(b) as i64, target);
            }
            JumpIfLessOrEqual(a, b, target) => {
                return self.jump_if(self.get(a) as i64 <= self.get(b) as i64, target);
            }
            JumpIfEqual(a, b, target) => return self.jump_if(self.get(a) == self.get(b), target),
            JumpIfNotEqual(a, b, target) => {
                return self.jump_if(self.get(a) != self.get(b), target);
            }
            CountUpTo { counter, by, limit, extra, target } => {
                let count = self.count(counter, by) as i64;
                return self.jump_if(count - i64::from(extra) < self.get(limit) as i64, target);
            }
            CountWhileInRange { counter, by, range, target } => {
                let count = self.count(counter, by);
                return self.jump_if(range.contains(count), target);
            }

            Pass(a, ty) => {
                require(self.stack.has_room_for_arguments(1))?;
                self.stack.arguments.push(Value { ty, bits: self.get(a) });
            }
            Call(ref call) => self.call(call)?,
            CallOnStrings { function, arguments, result } => {
                self.call_on_strings(function, arguments, result)?;
            }
            Return(result, steps_after) => self.return_with(result, steps_after)?,
            ReturnNothing(steps_after) => self.return_from(false, steps_after).map(drop)?,
        }
        Some(())
    }

    #[inline(always)]
    pub fn get(&self, register: Register) -> u64 {
        self.registers[usize::from(register)].get()
    }

    #[inline(always)]
    fn value_of(&self, operand: Small) -> u64 {
        match operand {
            Small::Register(register) => self.get(register),
            Small::Constant(number) => number as u64,
        }
    }

    #[inline(always)]
    pub fn set(&mut self, register: Register, bits: u64) {
        self.registers[usize::from(register)].set(bits);
    }

    #[inline(always)]
    fn unary(&mut self, Two { to, a }: Two, op: impl Fn(u64) -> u64) {
        self.set(to, op(self.get(a)));
    }

    #[inline(always)]
    fn binary(&mut self, Three { to, a, b }: Three, op: impl Fn(u64, u64) -> u64) {
        self.set(to, op(self.get(a), self.get(b)));
    }

    #[inline(always)]
    fn divide(&mut self, registers: Two, divisor: i64) -> Option<()> {
        require(divisor > 0)?;
        self.unary(registers, |a| (a as i64 / divisor) as u64);
        Some(())
    }

    #[inline(always)]
    fn remainder(&mut self, registers: Two, divisor: i64) -> Option<()> {
        require(divisor > 0)?;
        self.unary(registers, |a| (a as i64 % divisor) as u64);
        Some(())
    }

    #[inline(always)]
    fn count(&mut self, counter: Register, by: Small) -> u64 {
        let count = int(self.get(counter).wrapping_add(self.value_of(by)));
        self.set(counter, count);
        count
    }

    #[inline(always)]
    fn offset(&self, Index { register, bias, width, bound }: Index) -> Option<i64> {
        let index = self.get(register).wrapping_add(bias as u64);
        require(index < bound.into())?;
        Some((index as u32 * width).into())
    }

    #[inline(always)]
    fn load<const WIDTH: usize>(&mut self, Field { value, base, offset }: Field) -> Option<()> {
        self.set(value, self.memory.load::<WIDTH>(self.get(base), offset)?);
        Some(())
    }

    #[inline(always)]
    fn store<const WIDTH: usize>(&mut self, Field { value, base, offset }: Field) -> Option<()> {
        self.memory.store::<WIDTH>(self.get(base), offset, self.get(value))
    }

    /// How many bytes after its base an element lies.
    #[inline(always)]
    fn element_offset(&self, element: &Element) -> Option<i64> {
        let mut offset = i64::from(element.offset) + self.offset(element.index)?;
        if let Some(row) = element.row {
            offset += self.offset(row)?;
        }
        Some(offset)
    }

    #[inline(always)]
    fn load_element<const WIDTH: usize>(&mut self, to: Register, element: &Element) -> Option<()> {
        let offset = self.element_offset(element)?;
        let bits = match element.base {
            Base::Pointer(base) => self.memory.load::<WIDTH>(self.get(base), narrow(offset)?)?,
            Base::Global(block) => self.memory.load_global::<WIDTH>(block, offset)?,
        };
        self.set(to, bits);
        Some(())
    }

    #[inline(always)]
    fn store_element<const WIDTH: usize>(&mut self, value: Small, element: &Element) -> Option<()> {
        let (offset, bits) = (self.element_offset(element)?, self.value_of(value));
        match element.base {
            Base::Pointer(base) => {
                self.memory.store::<WIDTH>(self.get(base), narrow(offset)?, bits)
            }
            Base::Global(block) => self.memory.store_global::<WIDTH>(block, offset, bits),
        }
    }

    #[inline(always)]
    fn jump_if(&mut self, is_taken: bool, target: Target) -> Option<()> {
        if is_taken {
            self.rest = self.stack.actions[target.action as usize..].iter();
            self.slack += i64::from(target.skipped);
            if self.slack < 0 {
                // It is the target that is not executed.
                self.rest.next();
                return None;
            }
        }
        Some(())
    }
}

/// Gives up unless a condition holds.
#[inline(always)]
pub(super) fn require(holds: bool) -> Option<()> {
    holds.then_some(())
}
