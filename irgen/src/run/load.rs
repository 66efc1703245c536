//! Lays a program out for the interpreter: names become slots of memory, and labels places in one
//! list of steps.

use crate::built_in::BuiltIn;
use crate::ir::{Instruction, Op, Operand, Program, View};
use crate::symbols::{Storage, SymbolId};
use crate::types::Scalar;
use crate::value::Value;
use rustc_hash::FxHashMap;

/// The slot of an absent operand. Results that nothing wants are written there.
pub(super) const NOWHERE: u32 = 0;
/// Set in a slot that counts from the start of the current frame.
pub(super) const IN_FRAME: u32 = 1 << 31;

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub op: Op,
    /// The type of the variable that is assigned.
    pub ty: Scalar,
    /// A slot, or for a jump the step that it goes to.
    pub result: u32,
    /// A slot, or for a call its place among the callees.
    pub a: u32,
    /// A slot, or for a call the number of arguments. For the address of a variable, `ty` is that
    /// variable's.
    pub b: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Callee {
    Routine(usize),
    BuiltIn(BuiltIn),
    Missing,
}

pub(super) struct Loaded {
    pub start: usize,
    pub slots: usize,
    /// The type that each parameter converts its argument to. They take the first slots.
    pub parameters: Vec<Scalar>,
    pub arrays: Vec<(u32, SymbolId)>,
    pub result: Scalar,
}

pub(super) struct Image {
    pub steps: Vec<Step>,
    /// Each step's instruction, for messages.
    pub origins: Vec<Option<Instruction>>,
    pub routines: Vec<Loaded>,
    /// By symbol.
    pub callees: Vec<Callee>,
    /// The constants and the global variables, as they start.
    pub statics: Vec<Value>,
    /// The slot of each global variable.
    pub globals: Vec<(u32, SymbolId)>,
    pub main: Option<usize>,
}

impl Image {
    pub fn new(program: &Program) -> Image {
        let symbols = &program.symbols;
        let built_in =
            |id| if symbols.is_function(id) { BuiltIn::named(symbols.name(id)) } else { None };
        let callees =
            symbols.ids().map(|id| built_in(id).map_or(Callee::Missing, Callee::BuiltIn)).collect();
        let (steps, origins, routines, globals) = Default::default();
        let mut image = Image {
            steps,
            origins,
            routines,
            callees,
            statics: vec![Value::Unset],
            globals,
            main: None,
        };
        let mut static_slots = FxHashMap::default();
        for id in symbols
            .ids()
            .filter(|&id| matches!(symbols[id].storage, Storage::Global | Storage::Free))
        {
            static_slots.insert(Operand::symbol(id), image.statics.len() as u32);
            image.globals.push((image.statics.len() as u32, id));
            image.statics.push(if symbols[id].storage == Storage::Global {
                Value::zero(symbols[id].ty)
            } else {
                Value::Unset
            });
        }
        for (number, routine) in program.routines.iter().enumerate() {
            if let Some(function) = routine.function {
                image.callees[function.index()] = Callee::Routine(number);
                image.main = image.main.or((symbols.name(function) == "main").then_some(number));
            }
            image.load(program, number, &mut static_slots);
        }
        image
    }

    fn load(
        &mut self,
        program: &Program,
        number: usize,
        static_slots: &mut FxHashMap<Operand, u32>,
    ) {
        let (routine, symbols, start) =
            (&program.routines[number], &program.symbols, self.steps.len());
        let mut places = FxHashMap::default();
        routine.code.iter().fold(start as u32, |place, instruction| {
            if instruction.op == Op::Label {
                places.insert(instruction.result, place);
            }
            place + u32::from(instruction.op != Op::Label)
        });
        let parameters =
            || routine.function.into_iter().flat_map(|function| symbols.parameters(function));
        let mut frame: FxHashMap<Operand, u32> =
            parameters().map(Operand::symbol).zip(0..).collect();
        let mut arrays = Vec::new();
        let mut slot = |operand: Operand| match operand.view() {
            View::None => NOWHERE,
            View::Label(_) => places[&operand],
            View::Small(_) | View::Constant(_) => {
                *static_slots.entry(operand).or_insert_with(|| {
                    self.statics.push(match program.pool.value(operand).unwrap_or(Value::Unset) {
                        // The strings are the first arrays.
                        Value::Text(array) => Value::Array { array, first: 0 },
                        value => value,
                    });
                    self.statics.len() as u32 - 1
                })
            }
            View::Symbol(id) if matches!(symbols[id].storage, Storage::Global | Storage::Free) => {
                static_slots[&operand]
            }
            View::Symbol(_) | View::Temporary(_) => {
                let next = frame.len() as u32;
                IN_FRAME
                    | *frame.entry(operand).or_insert_with(|| {
                        arrays.extend(
                            operand
                                .as_symbol()
                                .filter(|&id| !symbols.dimensions(id).is_empty())
                                .map(|id| (next, id)),
                        );
                        next
                    })
            }
        };
        for instruction in routine.code.iter().filter(|instruction| instruction.op != Op::Label) {
            let Instruction { op, result, a, b, .. } = *instruction;
            let (a_slot, b_slot) =
                if op == Op::Call { (a.number(), b.number()) } else { (slot(a), slot(b)) };
            let ty = program.stored_type(if op == Op::Address && b == Operand::NONE {
                a
            } else {
                result
            });
            self.steps.push(Step { op, ty, result: slot(result), a: a_slot, b: b_slot });
            self.origins.push(Some(*instruction));
        }
        self.steps.push(Step {
            op: Op::Label,
            ty: Scalar::Any,
            result: NOWHERE,
            a: NOWHERE,
            b: NOWHERE,
        });
        self.origins.push(None);
        let parameters = parameters()
            .map(|id| if symbols.dimensions(id).is_empty() { symbols[id].ty } else { Scalar::Any })
            .collect();
        let result = routine.function.map_or(Scalar::Any, |function| symbols[function].ty);
        self.routines.push(Loaded { start, slots: frame.len(), parameters, arrays, result });
    }
}
