//! Lays a program out for the interpreter.
//!
//! A variable whose address is never taken lives in a *slot* of eight bytes. Any other lives in a
//! block of [memory](crate::memory). The slots are one stack (Dragon book, section 7.2):
//!
//! ```text
//!   │ global variables │ frame of main │ frame of f │ ──►
//! ```
//!
//! A routine is laid out when it is first called.

mod routine;
mod unset;

pub(crate) use routine::{Routine, Step};

use crate::memory::{self, GlobalBlock, Origin};
use complab_tac::ir::{Program, Stride};
use complab_tac::symbols::{Storage, SymbolId};
use complab_tac::types::Type;
use complab_tac::value::Value;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

/// A place in the stack of slots.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot {
    Global(u32),
    /// It counts from the start of the current frame.
    Local(u32),
}

impl Slot {
    /// The one that holds the tag of a [`Home::Tagged`].
    pub fn next(self) -> Slot {
        match self {
            Slot::Global(number) => Slot::Global(number + 1),
            Slot::Local(number) => Slot::Local(number + 1),
        }
    }
}

/// Where an operand's value is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    /// The field of the instruction is empty.
    Nowhere,
    Constant(Type, u64),
    Stride(Stride),
    /// A slot that always has a value when it is read.
    Plain(Type, Slot),
    /// A slot that may have no value, or whose type changes. The next slot holds that type.
    Tagged(Type, Slot),
    /// A slot with the address of the block that holds the value.
    Boxed(Type, Slot),
    /// The same for an array or a record, whose value is that address.
    Whole(Type, Slot),
}

impl Home {
    /// The type that a value takes when it is stored here.
    pub fn ty(self) -> Type {
        match self {
            Home::Nowhere | Home::Stride(_) => Type::ANY,
            Home::Constant(ty, _)
            | Home::Plain(ty, _)
            | Home::Tagged(ty, _)
            | Home::Boxed(ty, _)
            | Home::Whole(ty, _) => ty,
        }
    }
}

/// The code behind the name of a function.
pub(crate) enum Callee {
    Routine(usize),
    /// Each number is the one that was given for the name.
    Library(usize),
    Runtime(usize),
    Missing,
}

pub(crate) struct Image<'a> {
    pub program: &'a Program,
    routines: Vec<OnceCell<Routine>>,
    /// By symbol.
    pub callees: Vec<Callee>,
    /// By symbol: the homes of the global variables and of the functions.
    pub globals: Vec<Home>,
    pub global_slots: u32,
    /// The blocks that exist from the start, in the order of their addresses. The strings are
    /// first.
    pub blocks: Vec<Origin>,
    /// By the number of a global slot: the block whose address it holds for the whole run.
    global_blocks: FxHashMap<u32, GlobalBlock>,
    /// By symbol: whether some instruction takes its address.
    addressed: Vec<bool>,
    pub main: Option<usize>,
}

impl<'a> Image<'a> {
    /// `in_library` gives the number of the library's function of a name.
    pub fn new(
        program: &'a Program,
        mut in_library: impl FnMut(&str) -> Option<usize>,
    ) -> Image<'a> {
        let symbols = &program.symbols;
        let mut image = Image {
            program,
            routines: program.routines.iter().map(|_| OnceCell::new()).collect(),
            callees: Vec::new(),
            globals: Vec::new(),
            global_slots: 0,
            blocks: (0..program.pool.texts.len() as u32).map(Origin::Literal).collect(),
            global_blocks: FxHashMap::default(),
            addressed: program.addressed(),
            main: None,
        };
        // Two files may see one variable as two types, so what they share is a block of bytes.
        for &(declared, defined) in symbols.links.iter().filter(|link| symbols.is_static(link.0)) {
            image.addressed[declared.index()] = true;
            image.addressed[defined.index()] = true;
        }
        for id in symbols.ids() {
            let is_only_declared = symbols.is_function(id)
                && (!symbols[id].is_defined || symbols[id].storage == Storage::BuiltIn);
            let function =
                if is_only_declared { in_library(symbols.source_name(id)) } else { None };
            image.callees.push(function.map_or(Callee::Missing, Callee::Library));
            let home = image.global_home(id);
            image.globals.push(home);
        }
        for (number, routine) in program.routines.iter().enumerate() {
            let Some(function) = routine.function else { continue };
            image.callees[function.index()] = Callee::Routine(number);
            if symbols.source_name(function) == "main" {
                image.main.get_or_insert(number);
            }
        }
        for &(declared, defined) in &symbols.links {
            if let Callee::Routine(number) = image.callees[defined.index()] {
                image.callees[declared.index()] = Callee::Routine(number);
            }
            // This slot will get the address of the other file's variable.
            if let Home::Boxed(_, Slot::Global(slot)) | Home::Whole(_, Slot::Global(slot)) =
                image.globals[declared.index()]
            {
                image.global_blocks.remove(&slot);
            }
        }
        image
    }

    /// Gives each function that has no code the routine that `find` has for its name.
    pub fn add_runtime(&mut self, find: impl Fn(&str) -> Option<usize>) {
        let symbols = &self.program.symbols;
        for id in symbols.ids().filter(|&id| symbols.is_function(id)) {
            if let Callee::Missing = self.callees[id.index()]
                && let Some(routine) = find(symbols.source_name(id))
            {
                self.callees[id.index()] = Callee::Runtime(routine);
            }
        }
    }

    fn global_home(&mut self, id: SymbolId) -> Home {
        let symbols = &self.program.symbols;
        if symbols.is_function(id) && self.addressed[id.index()] {
            self.blocks.push(Origin::Function(id));
            return Home::Constant(
                symbols.types.known_pointer_to(symbols[id].ty),
                memory::address_of_block(self.blocks.len() - 1),
            );
        }
        if !symbols.is_static(id) {
            return Home::Nowhere;
        }
        let home = self.home_of_variable(
            id,
            Slot::Global(self.global_slots),
            symbols[id].storage == Storage::Free,
        );
        if matches!(home, Home::Boxed(..) | Home::Whole(..)) {
            self.global_blocks.insert(self.global_slots, GlobalBlock(self.blocks.len() as u32));
            self.blocks.push(Origin::Variable(id));
        }
        self.global_slots += slot_count(home);
        home
    }

    /// The block whose address a slot holds, if that is known before the program runs.
    pub fn global_block(&self, slot: Slot) -> Option<GlobalBlock> {
        let Slot::Global(number) = slot else { return None };
        self.global_blocks.get(&number).copied()
    }

    fn home_of_variable(&self, id: SymbolId, slot: Slot, may_be_unset: bool) -> Home {
        let (types, ty) = (self.program.types(), self.program.symbols[id].ty.unqualified());
        if ty.is_array() {
            Home::Whole(types.known_pointer_to(types.innermost(ty)), slot)
        } else if ty.is_record() {
            Home::Whole(ty, slot)
        } else if self.addressed[id.index()] {
            Home::Boxed(ty, slot)
        } else {
            slot_home(ty, slot, may_be_unset)
        }
    }

    #[inline]
    pub fn routine(&self, number: usize) -> &Routine {
        self.routines[number].get_or_init(|| Routine::new(self, number))
    }

    /// The routine, if it has been asked for before.
    #[inline]
    pub fn laid_out(&self, number: usize) -> Option<&Routine> {
        self.routines.get(number)?.get()
    }

    /// The address of a string of the program.
    fn text(number: u32) -> Value {
        Value { ty: Type::CHAR_POINTER, bits: memory::address_of_block(number as usize) }
    }
}

fn slot_home(ty: Type, slot: Slot, may_be_unset: bool) -> Home {
    if may_be_unset || ty == Type::ANY { Home::Tagged(ty, slot) } else { Home::Plain(ty, slot) }
}

fn slot_count(home: Home) -> u32 {
    if let Home::Tagged(..) = home { 2 } else { 1 }
}
