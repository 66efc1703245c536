//! Translates a routine group by group, and hands out the registers.
//!
//! Whatever has no action makes a method return `None`. The machine then executes that group.

use super::groups::{Groups, MOST_ARGUMENTS};
use crate::actions::{Action, Code, Register, Target, Two, WINDOW};
use crate::image::{Home, Image, Routine, Slot, Step};
use complab_tac::types::Type;

/// Where a value is while actions run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    Register(Register),
    Constant(u64),
}

#[derive(Clone, Copy)]
pub(super) struct Typed {
    pub ty: Type,
    pub source: Source,
}

impl Typed {
    pub fn in_register(ty: Type, register: Register) -> Typed {
        Typed { ty, source: Source::Register(register) }
    }

    pub fn constant(ty: Type, bits: u64) -> Typed {
        Typed { ty, source: Source::Constant(bits) }
    }
}

pub(super) struct Translator<'a> {
    pub image: &'a Image<'a>,
    pub routine: &'a Routine,
    pub groups: Groups,
    pub actions: Vec<Action>,
    /// For each step that starts a group, its first action.
    pub first_actions: Vec<Option<u32>>,
    /// The first action of the group at hand.
    pub group_action: usize,
    /// Where the frame starts in the window.
    pub frame_start: usize,
    next_scratch: usize,
}

pub(crate) fn translate(image: &Image, routine: &Routine) -> Code {
    // A frame that fills the window leaves no register for scratch.
    if routine.slot_count >= WINDOW {
        return Code { actions: vec![Action::GiveUp], group_starts: vec![0], entries: Vec::new() };
    }
    let length = routine.steps.len();
    let mut translator = Translator {
        image,
        routine,
        groups: Groups::new(image, routine),
        actions: Vec::new(),
        first_actions: vec![None; length + 1],
        group_action: 0,
        frame_start: if routine.number == 0 { image.global_slots as usize } else { 0 },
        next_scratch: 0,
    };
    let mut code = Code { entries: vec![None; length + 1], ..Code::default() };
    let mut start = 0;
    for end in 0..length {
        if translator.groups.ends[end] {
            code.entries[start] = translator.group(start, end);
            code.group_starts.resize(translator.actions.len(), start as u32);
            start = end + 1;
        }
    }
    // Coming to the end of a routine is no step.
    translator.first_actions[length] = Some(translator.actions.len() as u32);
    translator.actions.push(Action::ReturnNothing(0));
    code.group_starts.push(length as u32);

    translator.resolve_jumps();
    code.actions = translator.actions;
    code
}

impl<'a> Translator<'a> {
    /// Gives the first action, unless the group is left to the machine.
    fn group(&mut self, start: usize, end: usize) -> Option<u32> {
        self.group_action = self.actions.len();
        self.first_actions[start] = Some(self.group_action as u32);
        self.next_scratch = self.frame_start + self.routine.slot_count + MOST_ARGUMENTS;
        if self.statement(start, end).is_none() {
            self.actions.truncate(self.group_action);
            self.actions.push(Action::GiveUp);
            return None;
        }
        // Even `x = x` needs an action, so that a run can stop before it.
        if self.actions.len() == self.group_action {
            self.actions.push(Action::Move(Two { to: 0, a: 0 }));
        }
        self.first_actions[start]
    }

    /// Until now, each target has held the number of a step.
    fn resolve_jumps(&mut self) {
        for action in &mut self.actions {
            if let Some(target) = target_of(action) {
                let first = self.first_actions[target.action as usize];
                target.action = first.expect("a jump goes to the start of a group");
            }
        }
    }

    pub fn emit(&mut self, action: Action) {
        self.actions.push(action);
    }

    /// A register that is free until the end of the group.
    pub fn scratch(&mut self) -> Option<Register> {
        self.next_scratch += 1;
        Register::try_from(self.next_scratch - 1).ok()
    }

    /// The register in which a callee finds an argument.
    pub fn argument_register(&self, place: usize) -> Option<Register> {
        Register::try_from(self.frame_start + self.routine.slot_count + place).ok()
    }

    /// The register that a slot is, if it is in the window.
    pub fn own_register(&self, slot: Slot) -> Option<Register> {
        match slot {
            Slot::Local(number) => Register::try_from(self.frame_start + number as usize).ok(),
            Slot::Global(number) if self.routine.number == 0 => Register::try_from(number).ok(),
            Slot::Global(_) => None,
        }
    }

    /// The number of a slot that lies below the window.
    pub fn below_window(&self, slot: Slot) -> Option<u32> {
        match slot {
            Slot::Global(number) if self.routine.number != 0 => Some(number),
            _ => None,
        }
    }

    /// A register with the contents of a slot.
    pub fn read_slot(&mut self, slot: Slot) -> Option<Register> {
        let Some(number) = self.below_window(slot) else { return self.own_register(slot) };
        let register = self.scratch()?;
        self.emit(Action::GetGlobal(register, number));
        Some(register)
    }

    pub fn write_slot(&mut self, slot: Slot, value: Source) -> Option<()> {
        let Some(number) = self.below_window(slot) else {
            self.move_to(self.own_register(slot)?, value);
            return Some(());
        };
        let register = self.register_of(value)?;
        self.emit(Action::SetGlobal(register, number));
        Some(())
    }

    pub fn move_to(&mut self, to: Register, value: Source) {
        match value {
            Source::Register(a) if a == to => {}
            Source::Register(a) => self.emit(Action::Move(Two { to, a })),
            Source::Constant(bits) => self.emit(Action::Constant(to, bits)),
        }
    }

    /// Puts a constant into a register.
    pub fn register_of(&mut self, value: Source) -> Option<Register> {
        if let Source::Register(register) = value {
            return Some(register);
        }
        let register = self.scratch()?;
        self.move_to(register, value);
        Some(register)
    }

    /// The step of this group that computes a temporary.
    pub fn definition_of(&self, home: Home) -> Option<&'a Step> {
        let Home::Plain(_, Slot::Local(slot)) = home else { return None };
        Some(&self.routine.steps[self.groups.definitions[slot as usize]?])
    }
}

pub(super) fn target_of(action: &mut Action) -> Option<&mut Target> {
    match action {
        Action::Jump(target)
        | Action::JumpIfInRange(.., target)
        | Action::JumpIfLess(.., target)
        | Action::JumpIfLessOrEqual(.., target)
        | Action::JumpIfEqual(.., target)
        | Action::JumpIfNotEqual(.., target)
        | Action::CountUpTo { target, .. }
        | Action::CountWhileInRange { target, .. } => Some(target),
        _ => None,
    }
}
