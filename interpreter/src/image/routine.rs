//! The frame of one routine, and its code with homes in place of names.

use super::{Home, Image, Slot, slot_count, slot_home, unset};
use crate::actions::Code;
use complab_tac::ir::{Constant, Instruction, NameMap, Op, Operand, Typing, View};
use complab_tac::symbols::{Storage, SymbolId};
use complab_tac::types::Type;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;

/// An instruction that is ready to run.
#[derive(Clone, Copy)]
pub(crate) struct Step {
    pub result: Home,
    pub a: Home,
    pub b: Home,
    /// The step that a jump goes to.
    pub target: u32,
    pub instruction: Instruction,
}

pub(crate) struct Routine {
    /// Its place among the program's routines.
    pub number: usize,
    pub function: Option<SymbolId>,
    /// The instructions, without the labels.
    pub steps: Vec<Step>,
    /// The same as actions, once they are asked for.
    pub code: OnceCell<Code>,
    pub slot_count: usize,
    pub parameters: Vec<Home>,
    /// Each of its own names with its home. The parameters are first.
    pub homes: Vec<(Operand, Home)>,
    /// The variables that live in blocks, each with the slot for its address.
    pub blocks: Vec<(u32, SymbolId)>,
    /// The slots that say of a variable whether it has a value.
    pub tags: Vec<u32>,
    pub result: Type,
    /// Whether a call may give more arguments than there are parameters.
    pub takes_more: bool,
}

struct Layout<'a> {
    image: &'a Image<'a>,
    typing: Typing,
    may_be_unset: FxHashSet<Operand>,
    /// The place of each name in the routine's `homes`.
    places: NameMap<u32>,
    routine: Routine,
}

impl Routine {
    pub(super) fn new(image: &Image, number: usize) -> Routine {
        let (program, symbols) = (image.program, &image.program.symbols);
        let (function, code) = (program.routines[number].function, &program.routines[number].code);
        let signature = function.and_then(|function| symbols.types.signature(symbols[function].ty));
        let mut layout = Layout {
            image,
            may_be_unset: unset::names_read_early(program, code),
            typing: Typing::new(program, code),
            places: NameMap::default(),
            routine: Routine {
                number,
                function,
                homes: Vec::new(),
                steps: Vec::new(),
                code: OnceCell::new(),
                slot_count: 0,
                parameters: Vec::new(),
                blocks: Vec::new(),
                tags: Vec::new(),
                result: signature.map_or(Type::ANY, |signature| signature.result),
                takes_more: signature
                    .is_some_and(|signature| signature.is_variadic || !signature.is_prototype),
            },
        };
        for &parameter in function.map_or(&[][..], |function| symbols.parameters(function)) {
            let home = layout.home(Operand::symbol(parameter));
            layout.routine.parameters.push(home);
        }

        let mut places = FxHashMap::default();
        let mut count = 0;
        for instruction in code {
            if instruction.op == Op::Label {
                places.insert(instruction.result, count);
            } else {
                count += 1;
            }
        }
        layout.routine.steps.reserve_exact(count as usize);
        for &instruction in code.iter().filter(|instruction| instruction.op != Op::Label) {
            let target = if instruction.op.is_jump() { places[&instruction.result] } else { 0 };
            let [result, a, b] = [instruction.result, instruction.a, instruction.b]
                .map(|operand| layout.home(operand));
            layout.routine.steps.push(Step { result, a, b, target, instruction });
        }
        layout.routine
    }
}

impl Layout<'_> {
    fn home(&mut self, operand: Operand) -> Home {
        let program = self.image.program;
        let value = match (program.pool.get(operand), operand.view()) {
            (Some(Constant::Value(value)), _) => value,
            (Some(Constant::Text(number)), _) => Image::text(number),
            (Some(Constant::Stride(stride)), _) => return Home::Stride(stride),
            (None, View::Symbol(id))
                if program.symbols.is_static(id) || program.symbols.is_function(id) =>
            {
                return self.image.globals[id.index()];
            }
            (None, View::Symbol(_) | View::Temporary(_)) => {
                return match self.places.get(&operand) {
                    Some(&place) => self.routine.homes[place as usize].1,
                    None => self.new_home(operand),
                };
            }
            (None, _) => return Home::Nowhere,
        };
        Home::Constant(value.ty, value.bits)
    }

    fn new_home(&mut self, name: Operand) -> Home {
        let (program, number) = (self.image.program, self.routine.slot_count as u32);
        let (slot, may_be_unset) = (Slot::Local(number), self.may_be_unset.contains(&name));
        let home = match name.as_symbol() {
            Some(id)
                if program.stored_type(name) != Type::ANY || self.image.addressed[id.index()] =>
            {
                let is_parameter = program.symbols[id].storage == Storage::Parameter;
                self.image.home_of_variable(id, slot, may_be_unset && !is_parameter)
            }
            _ => slot_home(self.typing.of(program, name), slot, may_be_unset),
        };
        match (home, name.as_symbol()) {
            (Home::Boxed(..) | Home::Whole(..), Some(id)) => self.routine.blocks.push((number, id)),
            (Home::Tagged(..), _) => self.routine.tags.push(number + 1),
            _ => {}
        }
        self.routine.slot_count += slot_count(home) as usize;
        self.places.insert(name, self.routine.homes.len() as u32);
        self.routine.homes.push((name, home));
        home
    }
}
