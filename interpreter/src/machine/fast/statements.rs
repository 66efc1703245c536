//! The actions for the last step of a group: an assignment, a store, a jump, a call or a return.

use super::groups::{simple_callee, string_function};
use super::translator::{Source, Translator, Typed};
use super::values::{is_plain, keeps_its_bits};
use crate::actions::{Action, Call, Range, Register, Target};
use crate::image::{Home, Step};
use crate::short_strings::StringFunction;
use complab_tac::ir::Op;
use complab_tac::operators::BinaryOp;
use complab_tac::types::Type;

impl Translator<'_> {
    /// The actions for the group from step `start` to step `end`.
    pub fn statement(&mut self, start: usize, end: usize) -> Option<()> {
        let step = &self.routine.steps[end];
        let target = Target { action: step.target, skipped: step.target as i32 - (end as i32 + 1) };
        match step.instruction.op {
            Op::Goto => self.jump(target),
            Op::IfTrue | Op::IfFalse => {
                let zero = Home::Constant(Type::INT, 0);
                let when = step.instruction.op == Op::IfTrue;
                self.branch(BinaryOp::NotEqual, step.a, zero, when, target)?;
            }
            Op::If(relation) | Op::IfFloat(relation) => {
                self.branch(relation, step.a, step.b, true, target)?;
            }
            Op::IfNot(relation) => self.branch(relation, step.a, step.b, false, target)?,
            Op::Store => {
                let value = self.operand(step.b)?;
                let (place, ty) = self.place(step.result, step.a, value.ty)?;
                self.store(place, ty, value)?;
            }
            Op::Param => {
                let value = self.operand(step.a)?;
                let register = self.register_of(value.source)?;
                self.emit(Action::Pass(register, step.a.ty()));
            }
            Op::Call => match string_function(self.image, step) {
                Some(function) => self.call_on_strings(function, start, end)?,
                None => self.call(start, end)?,
            },
            Op::Return => self.return_from(step, end)?,
            _ => self.assignment(step)?,
        }
        Some(())
    }

    fn assignment(&mut self, step: &Step) -> Option<()> {
        let (Home::Plain(ty, slot) | Home::Tagged(ty, slot) | Home::Boxed(ty, slot)) = step.result
        else {
            return None;
        };
        let is_boxed = matches!(step.result, Home::Boxed(..));
        let to = match self.own_register(slot) {
            Some(own) if !is_boxed => own,
            _ => self.scratch()?,
        };
        let value = self.computed_by(step, to)?;
        let value = self.converted(value, ty, to)?;
        if is_boxed {
            let place = self.variable_place(slot)?;
            return self.store(place, ty, value);
        }
        self.write_slot(slot, value.source)?;
        if let Home::Tagged(..) = step.result {
            self.write_slot(slot.next(), Source::Constant(ty.to_bits().into()))?;
        }
        Some(())
    }

    /// Jumps if the truth of `a relation b` is `when`.
    fn branch(
        &mut self,
        relation: BinaryOp,
        a: Home,
        b: Home,
        when: bool,
        target: Target,
    ) -> Option<()> {
        use BinaryOp::*;
        let (a, b) = (self.operand(a)?, self.operand(b)?);
        let (a, b, ty) = self.in_common_type(relation, a, b).filter(|_| relation.is_relation())?;
        if ty.is_floating() {
            let to = self.scratch()?;
            let truth = self.on_reals(relation, a, b, ty, to)?;
            return self.jump_on(truth, when, target);
        }
        let relation = if when { relation } else { relation.opposite() };
        let is_signed = ty.width() < 8 || !ty.is_unsigned();
        if let (Source::Register(a), Source::Constant(b)) = (a, b)
            && let Some(range) = range_where(relation, b, is_signed)
        {
            self.emit(Action::JumpIfInRange(a, range, target));
            return Some(());
        }
        let (first, second) = (self.register_of(a)?, self.register_of(b)?);
        let action = match relation {
            Equal => Action::JumpIfEqual(first, second, target),
            NotEqual => Action::JumpIfNotEqual(first, second, target),
            Less if is_signed => Action::JumpIfLess(first, second, target),
            Greater if is_signed => Action::JumpIfLess(second, first, target),
            LessOrEqual if is_signed => Action::JumpIfLessOrEqual(first, second, target),
            GreaterOrEqual if is_signed => Action::JumpIfLessOrEqual(second, first, target),
            _ => {
                let to = self.scratch()?;
                let [a, b] = [first, second].map(Source::Register);
                let truth = self.on_integers(relation, a, b, ty, to)?;
                return self.jump_on(truth, true, target);
            }
        };
        self.emit(action);
        Some(())
    }

    /// Jumps if a value that is 1 or 0 is `when`.
    fn jump_on(&mut self, truth: Typed, when: bool, target: Target) -> Option<()> {
        let register = self.register_of(truth.source)?;
        self.emit(Action::JumpIfInRange(register, Range { first: when.into(), span: 0 }, target));
        Some(())
    }

    /// A call whose `param`s are the steps just before it, in its group.
    fn call(&mut self, start: usize, end: usize) -> Option<()> {
        let steps = &self.routine.steps;
        let callee = simple_callee(self.image, &steps[end])?;
        let first = end.checked_sub(callee.parameters.len()).filter(|&first| first >= start)?;
        let result = self.result_register(steps[end].result, callee.result)?;
        for (place, parameter) in callee.parameters.iter().enumerate() {
            let to = self.argument_register(place)?;
            let value = self.operand_into(steps[first + place].a, to)?;
            let value = self.converted(value, parameter.ty(), to)?;
            self.move_to(to, value.source);
        }
        let (uses_result, result) = (result.is_some(), result.or_else(|| self.scratch())?);
        let surcharge = callee.slot_count / 16;
        self.emit(Action::Call(Call {
            routine: callee.number as u32,
            step: end as u32,
            steps_after: self.steps_after(end),
            next_action: self.actions.len() as u32 + 1,
            frame_start: self.frame_start as u32,
            arguments: callee.parameters.len() as u8,
            frame_size: self.routine.slot_count as u32,
            surcharge: surcharge as u32,
            slack_taken: (surcharge + callee.steps.len()) as i32 - self.steps_after(end) as i32,
            result,
            uses_result,
        }));
        Some(())
    }

    fn call_on_strings(
        &mut self,
        function: &'static StringFunction,
        start: usize,
        end: usize,
    ) -> Option<()> {
        let steps = &self.routine.steps;
        let first = end.checked_sub(function.parameters.len()).filter(|&first| first >= start)?;
        let result = match self.result_register(steps[end].result, function.result)? {
            Some(register) => register,
            None => self.scratch()?,
        };
        let mut arguments = [0; 3];
        for (place, &ty) in function.parameters.iter().enumerate() {
            let to = self.scratch()?;
            let value = self.operand_into(steps[first + place].a, to)?;
            let value = self.converted(value, ty, to)?;
            arguments[place] = self.register_of(value.source)?;
        }
        self.emit(Action::CallOnStrings { function, arguments, result });
        Some(())
    }

    /// Where a result of the type `from` goes, if it is used. It must need no conversion.
    fn result_register(&self, home: Home, from: Type) -> Option<Option<Register>> {
        match home {
            Home::Nowhere => Some(None),
            Home::Plain(ty, slot) if is_plain(ty) && is_plain(from) && keeps_its_bits(from, ty) => {
                Some(Some(self.own_register(slot)?))
            }
            _ => None,
        }
    }

    fn return_from(&mut self, step: &Step, at: usize) -> Option<()> {
        if step.a == Home::Nowhere {
            self.emit(Action::ReturnNothing(self.steps_after(at)));
            return Some(());
        }
        let to = self.scratch()?;
        let value = self.operand_into(step.a, to)?;
        let value = self.converted(value, self.routine.result, to)?;
        let result = self.register_of(value.source)?;
        self.emit(Action::Return(result, self.steps_after(at)));
        Some(())
    }

    fn steps_after(&self, step: usize) -> u32 {
        (self.routine.steps.len() - step - 1) as u32
    }
}

/// The numbers `x` for which `x relation constant` holds, if there are any.
fn range_where(relation: BinaryOp, constant: u64, is_signed: bool) -> Option<Range> {
    let least = if is_signed { i64::MIN as u64 } else { 0 };
    let up_to = Range { first: least, span: constant.wrapping_sub(least) };
    let from = Range { first: constant, span: !up_to.span };
    let only = Range { first: constant, span: 0 };
    match relation {
        BinaryOp::LessOrEqual => Some(up_to),
        BinaryOp::Greater => up_to.complement(),
        BinaryOp::GreaterOrEqual => Some(from),
        BinaryOp::Less => from.complement(),
        BinaryOp::Equal => Some(only),
        _ => only.complement(),
    }
}
