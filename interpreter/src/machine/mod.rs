//! Executes one instruction after another.

mod calls;
mod executable;
mod fast;
mod faults;
pub(crate) mod library;
pub(crate) mod runtime;
pub mod trace;

pub(crate) use executable::Executable;

use crate::environment::{Environment, Outcome, RunLimits};
use crate::image::{Home, Image, Routine, Slot, Step};
use crate::indices::{BadIndices, plain_offset};
use crate::memory::{self, Filling, Memory, Origin};
use crate::stop::{BadAccess, Stop};
use calls::Frame;
use complab_source::{Code, Diagnostic, Span};
use complab_tac::ir::Op;
use complab_tac::symbols::{Storage, SymbolId};
use complab_tac::types::{Type, Types};
use complab_tac::value::{Fault, Value, moved};
use runtime::Runtime;
use rustc_hash::FxHashSet;
use std::io;
use trace::Tracer;

/// The tag of a variable that has no value.
pub(crate) const NO_VALUE: u64 = u64::MAX;

pub(crate) struct Machine<'a> {
    pub executable: &'a Executable<'a>,
    pub image: &'a Image<'a>,
    pub limits: RunLimits,
    pub environment: Environment<'a>,
    pub memory: Memory,
    pub slots: Vec<u64>,
    /// How many of the slots have been counted against the limit on memory.
    pub slot_room: usize,
    /// The calls in progress.
    pub frames: Vec<Frame<'a>>,
    /// The blocks of their variables.
    pub local_blocks: Vec<u64>,
    /// The `param`s that wait for their call.
    pub arguments: Vec<Value>,

    /// The routine at hand, the step being executed, and where its frame starts among the slots.
    pub routine: &'a Routine,
    pub at: usize,
    pub base: usize,

    /// Steps left before the limit.
    pub fuel: u64,
    /// The part of the spent fuel that went on bulk work and not on instructions.
    pub surcharge: u64,
    pub bad_indices: BadIndices,
    pub library: library::State,
    pub runtime: Option<&'a mut dyn Runtime>,
    pub warnings: Vec<Diagnostic>,
    /// The place and the code of each.
    pub warned: FxHashSet<(Option<Span>, Code)>,
    /// The bits of the last result that the routine at hand has got from a call. A real machine
    /// leaves them in the register for results, where a missing `return` passes them on.
    pub last_result: u64,
    pub tracer: Option<Box<Tracer>>,
    /// Whether [`fast`](crate::machine::fast) may execute instructions.
    pub may_hurry: bool,
}

impl<'a> Machine<'a> {
    pub fn new(
        executable: &'a Executable<'a>,
        limits: RunLimits,
        environment: Environment<'a>,
    ) -> Self {
        let image = &executable.image;
        let mut memory = Memory::new(limits.max_memory);
        memory.is_lenient = environment.keeps_going;
        Machine {
            executable,
            image,
            limits,
            environment,
            memory,
            slots: vec![0; image.global_slots as usize],
            slot_room: image.global_slots as usize,
            frames: Vec::new(),
            local_blocks: Vec::new(),
            arguments: Vec::new(),
            routine: image.routine(0),
            at: 0,
            base: 0,
            fuel: limits.max_steps,
            surcharge: 0,
            bad_indices: BadIndices::default(),
            library: library::State::default(),
            runtime: None,
            warnings: Vec::new(),
            warned: FxHashSet::default(),
            last_result: 0,
            tracer: None,
            may_hurry: true,
        }
    }

    #[inline]
    pub fn types(&self) -> &'a Types {
        self.image.program.types()
    }

    /// The source of the instruction being executed.
    pub fn span(&self) -> Span {
        self.routine.steps.get(self.at).map_or(Span::default(), |step| step.instruction.span())
    }

    /// The same, or where that is generated code, the source of the call that led to it.
    pub fn users_span(&self) -> Option<Span> {
        let Some(runtime) = &self.runtime else {
            return Some(self.routine.steps.get(self.at)?.instruction.span());
        };
        let calls = self.frames.iter().rev().map(|frame| (frame.caller, frame.call));
        let steps = [(self.routine, self.at)].into_iter().chain(calls);
        let mut spans = steps.filter_map(|(code, at)| Some(code.steps.get(at)?.instruction.span()));
        spans.find(|&span| !runtime.is_generated(span))
    }

    /// Runs the whole program. `prepare` may set the global variables first.
    pub fn run(
        &mut self,
        prepare: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> io::Result<Outcome> {
        let started = self.allocate_globals().and_then(|()| prepare(self));
        let ending = match started.and_then(|()| self.run_routines()) {
            Ok(status) | Err(Stop::Exit(status)) => self.run_exit_handlers(status),
            Err(stop) => Err(stop),
        };
        let (exit_status, error) = match ending {
            Ok(status) => (Some(status), None),
            Err(Stop::Io(error)) => return Err(error),
            Err(stop) => (None, Some(self.final_error(stop))),
        };
        self.close_files();
        let warnings = std::mem::take(&mut self.warnings);
        Ok(Outcome { steps: self.executed(), error, exit_status, warnings })
    }

    /// How many instructions have been started.
    #[inline]
    pub fn executed(&self) -> u64 {
        self.limits.max_steps - self.fuel - self.surcharge
    }

    fn allocate_globals(&mut self) -> Result<(), Stop> {
        let (image, symbols) = (self.image, &self.image.program.symbols);
        for &origin in &image.blocks {
            match origin {
                Origin::Literal(text) => {
                    self.memory.allocate_string(&image.program.pool.texts[text as usize], origin)?
                }
                Origin::Variable(id) => {
                    let address = self.allocate_variable(id)?;
                    if let Home::Boxed(_, slot) | Home::Whole(_, slot) = image.globals[id.index()] {
                        *self.slot_mut(slot) = address;
                    }
                    address
                }
                _ => self.memory.allocate(0, Filling::Zeros, origin)?,
            };
        }
        for &(declared, defined) in &symbols.links {
            if let (
                Home::Boxed(_, own) | Home::Whole(_, own),
                Home::Boxed(_, other) | Home::Whole(_, other),
            ) = (image.globals[declared.index()], image.globals[defined.index()])
            {
                *self.slot_mut(own) = self.slot(other);
            }
        }
        for id in symbols.ids() {
            if let Home::Tagged(_, Slot::Global(number)) = image.globals[id.index()] {
                self.slots[number as usize + 1] = NO_VALUE;
            }
        }
        self.open_standard_streams()
    }

    /// A block for a variable. Only a declared global one starts with a value.
    pub fn allocate_variable(&mut self, id: SymbolId) -> Result<u64, Stop> {
        let symbol = &self.image.program.symbols[id];
        let (element, size) =
            (self.types().innermost(symbol.ty).unqualified(), self.types().size(symbol.ty));
        let filling =
            if symbol.storage == Storage::Global { Filling::Zeros } else { Filling::NoValue };
        if element == Type::ANY || symbol.storage == Storage::Free {
            return self.memory.allocate_untyped(element, size, filling, Origin::Variable(id));
        }
        self.memory.allocate(size.unwrap_or(0), filling, Origin::Variable(id))
    }

    /// Pays for work that one instruction does in bulk.
    #[inline]
    pub fn charge(&mut self, steps: usize) -> Result<(), Stop> {
        self.spend(steps as u64)?;
        self.surcharge += steps as u64;
        Ok(())
    }

    #[inline]
    fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        if steps > self.fuel {
            return Err(Stop::Steps);
        }
        self.fuel -= steps;
        Ok(())
    }

    /// Pays for going through this many bytes of memory.
    #[inline]
    pub fn charge_for_bytes(&mut self, count: usize) -> Result<(), Stop> {
        self.charge(count / 64)
    }

    /// Runs until there are only `depth` calls in progress, and gives the last result.
    pub fn execute(&mut self, depth: usize) -> Result<Option<Value>, Stop> {
        let mut last = (self.routine, self.at, self.base);
        loop {
            if self.memory.is_lenient {
                self.warn_of_forgiven_at(last)?;
            }
            if self.may_hurry {
                self.hurry();
            }
            last = (self.routine, self.at, self.base);
            let result = match self.routine.steps.get(self.at) {
                Some(step) => {
                    self.spend(1)?;
                    if self.memory.is_lenient {
                        self.supply_values(step)?;
                    }
                    if step.instruction.op != Op::Return {
                        if self.tracer.is_some() {
                            self.traced_step(step)?;
                        } else {
                            self.step(step)?;
                        }
                        continue;
                    }
                    self.result_of(step.a)?
                }
                // The routine has come to its end with no `return`.
                None => None,
            };
            if self.tracer.is_some() {
                self.trace_return(result);
            }
            if self.frames.len() == depth + 1 {
                self.warn_of_forgiven()?;
                return Ok(result);
            }
            self.return_to_caller(result)?;
            if self.tracer.is_some() {
                self.trace_result();
            }
        }
    }

    /// Executes any instruction but `return`.
    #[inline(always)]
    pub fn step(&mut self, step: &Step) -> Result<(), Stop> {
        let &Step { result, a, b, target, instruction } = step;
        match instruction.op {
            Op::Copy => self.set(result, self.get(a)?)?,
            Op::Unary(op) => self.set(result, self.image.program.unary(op, self.get(a)?)?)?,
            Op::Convert => self.set(result, self.get(a)?.convert(instruction.b.as_type())?)?,
            Op::Binary(op) => {
                let value = match b {
                    Home::Stride(stride) => {
                        Value::long(self.bad_indices.offset(whole_number(self.get(a)?)?, stride))
                    }
                    _ => self.image.program.binary(op, self.get(a)?, self.get(b)?)?,
                };
                self.set(result, value)?;
            }
            Op::Load => self.load(result, a, b)?,
            Op::Store => self.store(result, a, b)?,
            Op::Address => self.set(result, self.address(a, b)?)?,
            Op::Goto | Op::IfTrue | Op::IfFalse | Op::If(_) | Op::IfFloat(_) | Op::IfNot(_) => {
                if instruction.op == Op::Goto
                    || instruction.op.is_taken(self.get(a)?, self.get(b)?)?
                {
                    self.at = target as usize;
                    return Ok(());
                }
            }
            Op::Param => self.pass(self.get(a)?)?,
            Op::Call => return self.call(step),
            Op::Read => {
                let value = self.read_value(result.ty())?;
                self.set(result, value)?;
            }
            Op::Print => self.print(&[self.get(a)?])?,
            Op::Label | Op::Return => {}
        }
        self.at += 1;
        Ok(())
    }

    #[inline]
    fn place(&self, slot: Slot) -> usize {
        match slot {
            Slot::Global(number) => number as usize,
            Slot::Local(number) => self.base + number as usize,
        }
    }

    #[inline]
    pub fn slot(&self, slot: Slot) -> u64 {
        self.slots[self.place(slot)]
    }

    #[inline]
    pub fn slot_mut(&mut self, slot: Slot) -> &mut u64 {
        let place = self.place(slot);
        &mut self.slots[place]
    }

    /// The value of an operand.
    #[inline]
    pub fn get(&self, home: Home) -> Result<Value, Stop> {
        match home {
            Home::Plain(ty, slot) | Home::Whole(ty, slot) => {
                Ok(Value { ty, bits: self.slot(slot) })
            }
            Home::Constant(ty, bits) => Ok(Value { ty, bits }),
            Home::Tagged(_, slot) => match self.slots[self.place(slot) + 1] {
                NO_VALUE => Err(Stop::UnsetName),
                tag => Ok(Value { ty: Type::from_bits(tag as u32), bits: self.slot(slot) }),
            },
            Home::Boxed(ty, slot) => self.memory.read(self.slot(slot), ty),
            Home::Nowhere | Home::Stride(_) => Ok(Value::int(0)),
        }
    }

    /// Assigns a name, and converts the value to its type.
    #[inline]
    pub fn set(&mut self, home: Home, value: Value) -> Result<(), Stop> {
        let converted = value.convert(home.ty())?;
        match home {
            Home::Plain(_, slot) => *self.slot_mut(slot) = converted.bits,
            Home::Whole(ty, slot) => self.copy_record(self.slot(slot), converted.bits, ty)?,
            Home::Nowhere | Home::Constant(..) | Home::Stride(_) => {}
            // A record does not fit a name that has no type.
            _ if converted.ty.is_record() => return Err(Fault::NotANumber.into()),
            Home::Tagged(_, slot) => {
                let place = self.place(slot);
                (self.slots[place], self.slots[place + 1]) =
                    (converted.bits, converted.ty.to_bits().into());
            }
            Home::Boxed(_, slot) => self.memory.write(self.slot(slot), converted)?,
        }
        Ok(())
    }

    pub fn copy_record(&mut self, to: u64, from: u64, ty: Type) -> Result<(), Stop> {
        let size = self.types().size(ty).unwrap_or(0) as usize;
        self.memory.copy(to, from, size)?;
        self.charge_for_bytes(size)
    }

    /// `&a`, or `&a[b]`. The address may lie outside its block, so long as it is not used.
    fn address(&self, a: Home, b: Home) -> Result<Value, Stop> {
        let start = match a {
            Home::Boxed(ty, slot) if b == Home::Nowhere => {
                Value { ty: self.types().known_pointer_to(ty), bits: self.slot(slot) }
            }
            Home::Whole(ty, slot) if ty.is_record() => {
                Value { ty: self.types().known_pointer_to(ty), bits: self.slot(slot) }
            }
            _ => self.get(a)?,
        };
        if !start.ty.is_pointer() {
            return Err(Stop::NotAnArray);
        }
        let offset = self.checked_offset(whole_number(self.get(b)?)?, start.bits)?;
        Ok(Value { bits: moved(start.bits, offset as u64), ..start })
    }

    /// Fails if `offset` is too large to be added to the address `start`, or stands for a bad index.
    #[inline]
    fn checked_offset(&self, offset: i64, start: u64) -> Result<i64, Stop> {
        if i32::try_from(offset).is_ok() {
            return Ok(offset);
        }
        self.memory.forgive(Stop::BadIndex(offset, start))?;
        Ok(plain_offset(offset))
    }

    /// The address of `base[offset]`, and the type that lies there. `other` is the type of the
    /// other side of the instruction.
    #[inline]
    pub fn locate(
        &self,
        base: Home,
        offset: Home,
        other: Type,
        is_write: bool,
    ) -> Result<(u64, Type), Stop> {
        let (start, offset) = (self.get(base)?, whole_number(self.get(offset)?)?);
        if !start.ty.is_pointer() && !start.ty.is_record() {
            return Err(Stop::NotAnArray);
        }
        if memory::is_null(start.bits) {
            return Err(Stop::Access(BadAccess { address: start.bits, length: 1, is_write }));
        }
        let offset = self.checked_offset(offset, start.bits)?;
        let (address, element) = (
            moved(start.bits, offset as u64),
            self.image.program.access_type(start.ty, Type::VOID),
        );
        match element {
            Type::VOID | Type::ANY
                if other != Type::ANY && self.memory.untyped_at(address).is_none() =>
            {
                Ok((address, other))
            }
            Type::VOID | Type::ANY => Ok((address, self.type_through(start, address))),
            _ if offset % i64::from(element.width()) != 0
                && self.memory.untyped_at(address).is_none() =>
            {
                self.memory.forgive(Stop::Misaligned(offset, element.width()))?;
                Ok((address, element))
            }
            _ => Ok((address, element)),
        }
    }

    /// The type of what lies at an address, for a listing that does not say it.
    pub fn type_at(&self, address: u64) -> Type {
        if self.memory.untyped_at(address).is_some() {
            return Type::ANY;
        }
        let Some(Origin::Variable(id)) = self.memory.block(address).map(|block| block.origin)
        else {
            return Type::INT;
        };
        let (_, ty) = self
            .types()
            .part_at(self.image.program.symbols[id].ty, memory::offset_of(address) as u32 as u64);
        if ty.is_scalar() { ty } else { Type::INT }
    }

    /// The same, but in an allocated block it is the `pointer` that knows which records are there.
    fn type_through(&self, pointer: Value, address: u64) -> Type {
        let (types, origin) = (self.types(), self.memory.block(address).map(|block| block.origin));
        let record = types.target(pointer.ty);
        if let (Some(Origin::Heap(_)), true, Some(size @ 1..)) =
            (origin, record.is_record(), types.size(record))
        {
            let (_, ty) = types.part_at(record, address.wrapping_sub(pointer.bits) % size);
            return if ty.is_scalar() { ty } else { Type::INT };
        }
        self.type_at(address)
    }

    /// `result = base[offset]`
    #[inline]
    fn load(&mut self, result: Home, base: Home, offset: Home) -> Result<(), Stop> {
        let (address, ty) = self.locate(base, offset, result.ty(), false)?;
        let value = if ty.is_record() {
            Value { ty, bits: address }
        } else {
            self.memory.read(address, ty)?
        };
        self.set(result, value)
    }

    /// `base[offset] = value`
    #[inline]
    fn store(&mut self, base: Home, offset: Home, value: Home) -> Result<(), Stop> {
        let value = self.get(value)?;
        let (address, ty) = self.locate(base, offset, value.ty, true)?;
        match value.convert(ty)? {
            record if record.ty.is_record() => self.copy_record(address, record.bits, record.ty),
            scalar => self.memory.write(address, scalar),
        }
    }
}

#[inline]
fn whole_number(value: Value) -> Result<i64, Fault> {
    value.as_integer().ok_or(if value.ty.is_floating() {
        Fault::NeedsIntegers
    } else {
        Fault::NotANumber
    })
}
