//! Calls and returns: the stack of activation records (Dragon book, section 7.2).

use crate::actions::Call;
use crate::image::{Callee, Home, Routine, Step};
use crate::machine::{Machine, NO_VALUE};
use crate::memory::{Filling, Origin};
use crate::stop::Stop;
use complab_source::internal::with_growing_stack;
use complab_tac::symbols::SymbolId;
use complab_tac::types::Type;
use complab_tac::value::Value;

/// The library may call a function, as `qsort` does, and that may call the library again. So many
/// such calls may be in progress.
const MOST_CALLS_FROM_LIBRARY: usize = 10_000;

/// What a call in progress keeps of its caller. This is the book's *control link*.
pub(crate) struct Frame<'a> {
    pub caller: &'a Routine,
    /// The step with the `call`.
    pub call: usize,
    pub caller_base: usize,
    /// Where the callee's blocks start in [`Machine::local_blocks`].
    pub first_block: usize,
    /// For a call that [`fast`](crate::machine::fast) has made.
    pub action: Option<&'a Call>,
}

impl<'a> Machine<'a> {
    /// Runs the top level, and then `main`. Returns the exit status.
    pub fn run_routines(&mut self) -> Result<u8, Stop> {
        self.enter(self.image.routine(0), 0)?;
        let mut result = self.execute(0)?;
        // A `return` at the top level ends the program.
        let has_returned = self.at < self.routine.steps.len();
        if let Some(main) = self.image.main
            && !has_returned
        {
            let main = self.image.routine(main);
            self.pass_command_line(main.parameters.len())?;
            self.enter(main, main.parameters.len())?;
            self.trace_entry();
            result = self.execute(1)?;
        }
        Ok(result.and_then(Value::as_integer).unwrap_or(0) as u8)
    }

    /// `argc`, `argv`, and an empty environment for any further parameter.
    fn pass_command_line(&mut self, count: usize) -> Result<(), Stop> {
        self.arguments.clear();
        if count == 0 {
            return Ok(());
        }
        let words = std::mem::take(&mut self.environment.arguments);
        let origin = Origin::Other(&"`argv`");
        let list = self.memory.allocate(8 * (words.len() as u64 + 1), Filling::Zeros, origin)?;
        for (word, address) in words.iter().zip((list..).step_by(8)) {
            let text = self
                .memory
                .allocate_string(word.as_bytes(), Origin::Other(&"an argument of the program"))?;
            self.memory.write(address, Value::address(text))?;
        }
        self.arguments = vec![Value::int(words.len() as i32), Value::address(list)];
        self.arguments.resize(count, Value::address(list + 8 * words.len() as u64));
        Ok(())
    }

    /// `param x`
    #[inline]
    pub fn pass(&mut self, value: Value) -> Result<(), Stop> {
        if self.arguments.len() == self.arguments.capacity() {
            self.memory.reserve(self.arguments.len() * size_of::<Value>())?;
        }
        self.arguments.push(value);
        Ok(())
    }

    /// `result = call a, b`
    #[inline]
    pub fn call(&mut self, step: &Step) -> Result<(), Stop> {
        let function = match step.instruction.a.as_symbol() {
            Some(id) if self.image.program.symbols.is_function(id) => id,
            _ => self.function_at(self.get(step.a)?.bits)?,
        };
        let count = step.instruction.b.number() as usize;
        let result = match self.image.callees[function.index()] {
            Callee::Routine(number) => return self.enter(self.image.routine(number), count),
            Callee::Runtime(routine) => self.call_runtime(routine, count)?,
            Callee::Library(_) | Callee::Missing => self.call_library(function, count)?,
        };
        self.last_result = result.bits;
        self.set(step.result, result)?;
        self.at += 1;
        Ok(())
    }

    /// The function that a pointer points to.
    pub fn function_at(&self, address: u64) -> Result<SymbolId, Stop> {
        match self.memory.origin_at(address) {
            Some(Origin::Function(id)) => Ok(id),
            _ => Err(Stop::NotAFunction(address)),
        }
    }

    /// Calls a function for the library, and waits for its result.
    pub fn call_and_wait(
        &mut self,
        function: SymbolId,
        arguments: &[Value],
    ) -> Result<Option<Value>, Stop> {
        self.warn_of_forgiven()?;
        self.arguments.extend(arguments);
        let Callee::Routine(number) = self.image.callees[function.index()] else {
            return self.call_library(function, arguments.len()).map(Some);
        };
        if self.library.calls_in_progress == MOST_CALLS_FROM_LIBRARY {
            return Err(Stop::Library(
                "the library and the program call each other too deeply".into(),
            ));
        }
        let (depth, caller) = (self.frames.len(), self.library.at_work.take());
        self.library.calls_in_progress += 1;
        self.enter(self.image.routine(number), arguments.len())?;
        self.trace_entry();
        let result = with_growing_stack(|| self.execute(depth))?;
        self.leave();
        self.library.calls_in_progress -= 1;
        self.library.at_work = caller;
        Ok(result)
    }

    /// The calling sequence: makes the frame of `callee`, and gives it the last `count` arguments.
    fn enter(&mut self, callee: &'a Routine, mut count: usize) -> Result<(), Stop> {
        let wanted = callee.parameters.len();
        if self.frames.len() > self.limits.max_depth {
            return Err(Stop::Depth);
        }
        if count < wanted || count > wanted && !callee.takes_more || count > self.arguments.len() {
            count = self.fit_arguments(count, wanted)?;
        }
        self.last_result = 0;
        let (first, first_block) = (self.arguments.len() - count, self.local_blocks.len());
        for (place, home) in callee.parameters.iter().enumerate() {
            self.arguments[first + place] = self.arguments[first + place].convert(home.ty())?;
        }
        let base = if self.frames.is_empty() {
            self.image.global_slots as usize
        } else {
            self.base + self.routine.slot_count
        };
        self.make_room(base + callee.slot_count)?;
        for &tag in &callee.tags {
            self.slots[base + tag as usize] = NO_VALUE;
        }
        let mut bytes = 8 * callee.slot_count;
        for &(slot, variable) in &callee.blocks {
            let address = self.allocate_variable(variable)?;
            self.slots[base + slot as usize] = address;
            self.local_blocks.push(address);
            bytes += 256 + self.memory.rest_of_block(address).len();
        }
        self.charge_for_bytes(bytes / 2)?;
        if callee.takes_more && count > 0 {
            self.keep_further_arguments(first + wanted)?;
        }

        self.frames.push(Frame {
            caller: self.routine,
            call: self.at,
            caller_base: self.base,
            first_block,
            action: None,
        });
        (self.routine, self.at, self.base) = (callee, 0, base);
        for (place, &home) in callee.parameters.iter().enumerate() {
            self.set(home, self.arguments[first + place])?;
        }
        if self.tracer.is_some() {
            self.trace_new_frame(first);
        }
        self.arguments.truncate(first);
        Ok(())
    }

    /// Lex and yacc programs often declare a function in one way, and define it in another. As on a
    /// real machine, an argument too many does no harm. One that is missing is 0.
    #[cold]
    fn fit_arguments(&mut self, count: usize, wanted: usize) -> Result<usize, Stop> {
        if count > self.arguments.len() {
            return Err(Stop::Arguments);
        }
        if self.runtime.is_none() {
            self.memory.forgive(Stop::Arguments)?;
        }
        self.arguments.resize(self.arguments.len() - count + wanted, Value::int(0));
        Ok(wanted)
    }

    /// The result of a function that has come to its end with no `return`.
    #[cold]
    fn implicit_result(&mut self, function: Option<SymbolId>, ty: Type) -> Result<Value, Stop> {
        match function.map(|id| self.image.program.symbols.source_name(id)) {
            Some("main") => Ok(Value::int(0)),
            // Many lex programs have `int yywrap() {}`. In flex's scanner, its register holds a 1.
            Some("yywrap") if self.runtime.is_some() => Ok(Value::int(1)),
            _ => {
                self.memory.forgive(Stop::NoResult(function))?;
                self.warn_of_forgiven()?;
                let is_in_that_register = ty.is_integer() || ty.is_pointer();
                Ok(Value::size(if is_in_that_register { self.last_result } else { 0 }))
            }
        }
    }

    /// The stack of slots only grows.
    fn make_room(&mut self, slots: usize) -> Result<(), Stop> {
        if slots > self.slot_room {
            let more = (slots - self.slot_room).max(self.slot_room / 8);
            self.memory.reserve(8 * more)?;
            self.slot_room += more;
            self.lengthen_slots(self.slot_room);
        }
        Ok(())
    }

    /// Makes sure that there are at least so many slots.
    pub fn lengthen_slots(&mut self, length: usize) {
        if length > 2 * self.slots.len() {
            // The system gives zeros for nothing, until they are touched.
            let mut longer = vec![0; length];
            longer[..self.slots.len()].copy_from_slice(&self.slots);
            self.slots = longer;
        } else if length > self.slots.len() {
            self.slots.reserve_exact(length - self.slots.len());
            self.slots.resize(length, 0);
        }
    }

    /// Puts the arguments for a `...` into a block, each at a multiple of 8, for `va_arg`.
    fn keep_further_arguments(&mut self, first: usize) -> Result<(), Stop> {
        let (types, values) = (self.types(), self.arguments[first..].to_vec());
        let room_for = |value: &Value| types.size(value.ty).unwrap_or(8).next_multiple_of(8);
        let mut address = self.memory.allocate(
            values.iter().map(room_for).sum(),
            Filling::Zeros,
            FURTHER_ARGUMENTS,
        )?;
        self.local_blocks.push(address);
        for value in &values {
            if value.ty.is_record() {
                self.copy_record(address, value.bits, value.ty)?;
            } else {
                // An integer is extended to 64 bits, and a `float` is kept as a `double`.
                self.memory.write(address, Value::size(value.bits))?;
            }
            address += room_for(value);
        }
        Ok(())
    }

    /// The address of the arguments that the routine at hand got for its `...`.
    pub fn further_arguments(&self) -> Option<u64> {
        let own = &self.local_blocks[self.frames.last()?.first_block..];
        own.iter()
            .copied()
            .find(|&address| self.memory.origin_at(address) == Some(FURTHER_ARGUMENTS))
    }

    /// The value of `return a`, in the type of the function's result.
    #[inline]
    pub fn result_of(&self, a: Home) -> Result<Option<Value>, Stop> {
        if a == Home::Nowhere {
            return Ok(None);
        }
        Ok(Some(self.get(a)?.convert(self.routine.result)?))
    }

    /// The return sequence.
    #[inline]
    pub fn return_to_caller(&mut self, result: Option<Value>) -> Result<(), Stop> {
        self.warn_of_forgiven()?;
        let (callee, place) = (self.routine.function, self.span());
        let Some(first_block) = self.pop_frame() else { return Ok(()) };
        let home = self.routine.steps[self.at].result;
        self.last_result = result.map_or(self.last_result, |value| value.bits);
        // A record is copied while the callee's blocks are still there.
        match result {
            Some(value) => self.set(home, value)?,
            None if home == Home::Nowhere => {}
            None => {
                let value = self.implicit_result(callee, home.ty())?;
                self.set(home, value)?;
            }
        }
        self.end_blocks(first_block, place);
        self.at += 1;
        Ok(())
    }

    /// Ends the routine at hand, and goes back to the step that called it.
    fn leave(&mut self) {
        let place = self.span();
        if let Some(first_block) = self.pop_frame() {
            self.end_blocks(first_block, place);
        }
    }

    #[inline]
    fn pop_frame(&mut self) -> Option<usize> {
        let frame = self.frames.pop()?;
        (self.routine, self.at, self.base) = (frame.caller, frame.call, frame.caller_base);
        Some(frame.first_block)
    }

    #[inline]
    fn end_blocks(&mut self, first: usize, place: complab_source::Span) {
        for address in self.local_blocks.drain(first..) {
            self.memory.end(address, place);
        }
    }

    /// `alloca` gives a block that ends when the routine at hand returns.
    pub fn allocate_in_frame(&mut self, size: u64) -> Result<u64, Stop> {
        let origin = Origin::Other(&"a block from `alloca`");
        let address = self.memory.allocate(size, Filling::NoValue, origin)?;
        self.local_blocks.push(address);
        self.charge_for_bytes(size as usize)?;
        Ok(address)
    }

    /// The memory for an array of variable length, which the step at hand assigns. If the routine
    /// has come here before, the earlier array ends.
    pub fn allocate_variable_array(&mut self, size: Value) -> Result<u64, Stop> {
        let size = size.convert(Type::LONG)?.bits as i64;
        if size < 0 {
            return Err(Stop::Library("the length of this array is negative".into()));
        }
        let array = self.routine.steps[self.at].instruction.result.as_symbol();
        let origin = array.map_or(Origin::Other(&"an array"), Origin::Variable);
        let first =
            self.frames.last().map_or(0, |frame| frame.first_block) + self.routine.blocks.len();
        let is_earlier =
            |&place: &usize| self.memory.origin_at(self.local_blocks[place]) == Some(origin);
        if let Some(place) = (first..self.local_blocks.len()).find(is_earlier) {
            self.memory.end(self.local_blocks.swap_remove(place), self.span());
        }
        let address = self.memory.allocate(size as u64, Filling::NoValue, origin)?;
        self.local_blocks.push(address);
        self.charge_for_bytes(size as usize)?;
        Ok(address)
    }
}

const FURTHER_ARGUMENTS: Origin = Origin::Other(&"the arguments for `...`");
