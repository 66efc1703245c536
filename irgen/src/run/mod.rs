//! The interpreter of three-address code.

mod compare;
mod faults;

mod input;
mod library;
mod load;
mod memory;

pub use compare::{Agreement, Difference};

use crate::ir::{Op, Program};
use crate::types::Scalar;
use crate::value::Value;
use complab_source::Diagnostic;
use faults::Stop;
use load::{Callee, Image, Step};
use memory::Memory;
use std::io::{self, BufRead, Write};

/// How long and how large a run may get.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RunLimits {
    /// Instructions. Output, and setting up large arrays, count in proportion.
    pub max_steps: u64,
    /// Calls in progress at once.
    pub max_depth: usize,
    /// Mebibytes for variables and arrays, at 16 bytes a value.
    pub max_memory: usize,
}

impl Default for RunLimits {
    fn default() -> Self {
        RunLimits { max_steps: 200_000_000, max_depth: 1_000_000, max_memory: 1024 }
    }
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The instructions executed.
    pub steps: u64,
    /// The run-time error, which points into the source.
    pub error: Option<Diagnostic>,
}

impl Program {
    /// Executes the top level, and then `main` if there is one. Fails only if `input` or `output`
    /// does.
    pub fn run(
        &self,
        limits: RunLimits,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
    ) -> io::Result<Outcome> {
        Machine::new(self, &Image::new(self), limits, input, output).run_with(|_| {})
    }
}

/// A call in progress.
struct Frame {
    /// The `call` to come back to.
    caller: usize,
    base: usize,
    arrays: usize,
    result: Scalar,
}

pub(crate) struct Machine<'a> {
    program: &'a Program,
    image: &'a Image,
    limits: RunLimits,
    memory: Memory,
    frames: Vec<Frame>,
    arguments: Vec<Value>,
    input: input::Input<'a>,
    output: &'a mut dyn Write,
    /// The step being executed.
    at: usize,
    /// Steps left before the limit.
    fuel: u64,
    /// The part of the spent fuel that went on bulk work and not on instructions.
    surcharge: u64,
}

impl<'a> Machine<'a> {
    fn new(
        program: &'a Program,
        image: &'a Image,
        limits: RunLimits,
        input: &'a mut dyn BufRead,
        output: &'a mut dyn Write,
    ) -> Self {
        let (memory, input) = (Memory::new(image, limits.max_memory), input::Input::new(input));
        let (frames, arguments) = Default::default();
        Machine {
            program,
            image,
            limits,
            memory,
            frames,
            arguments,
            input,
            output,
            at: 0,
            fuel: limits.max_steps,
            surcharge: 0,
        }
    }

    /// `prepare` may set the global variables before the first instruction.
    fn run_with(&mut self, prepare: impl FnOnce(&mut Memory)) -> io::Result<Outcome> {
        let prepared = self
            .memory
            .allocate_globals(self.program, self.image)
            .map(|()| prepare(&mut self.memory));
        let error = match prepared.and_then(|()| self.run_routines()) {
            Ok(()) => None,
            Err(Stop::Io(error)) => return Err(error),
            Err(stop) => Some(self.explain(stop)),
        };
        Ok(Outcome { steps: self.limits.max_steps - self.fuel - self.surcharge, error })
    }

    fn run_routines(&mut self) -> Result<(), Stop> {
        for routine in [Some(0), self.image.main].into_iter().flatten() {
            // `main` has no caller to give it arguments.
            self.arguments = vec![Value::Unset; self.image.routines[routine].parameters.len()];
            self.at = self.enter(routine, self.arguments.len())?;
            if self.execute()? == Ending::Returned {
                break;
            }
        }
        Ok(())
    }

    /// Pays for work that one instruction does in bulk.
    fn charge(&mut self, steps: usize) -> Result<(), Stop> {
        self.fuel = self.fuel.checked_sub(steps as u64).ok_or(Stop::Steps)?;
        self.surcharge += steps as u64;
        Ok(())
    }

    /// Runs until the outermost routine ends.
    fn execute(&mut self) -> Result<Ending, Stop> {
        let steps = &self.image.steps[..];
        loop {
            let Step { op, ty, result, a, b } = steps[self.at];
            if op == Op::Label {
                // The loader keeps a label only as the mark of a routine's end.
                if self.leave(Value::Unset)? { return Ok(Ending::FellOff) } else { continue }
            }
            self.fuel = self.fuel.checked_sub(1).ok_or(Stop::Steps)?;
            let memory = &mut self.memory;
            let value = match op {
                Op::Binary(op) => memory.get(a).binary(op, memory.get(b))?,
                Op::Copy => memory.read(a)?,
                Op::Unary(op) => memory.get(a).unary(op)?,
                Op::Convert(ty) => memory.get(a).cast(ty)?,
                Op::Load => memory.load(memory.get(a), memory.get(b))?,
                Op::Address => memory.address(ty, a, b)?,
                Op::Read => self.read_value(ty)?,
                Op::Goto | Op::IfTrue | Op::IfFalse | Op::If(_) | Op::IfFloat(_) | Op::IfNot(_) => {
                    let is_taken = op == Op::Goto || op.is_taken(memory.get(a), memory.get(b))?;
                    self.at = if is_taken { result as usize } else { self.at + 1 };
                    continue;
                }
                Op::Call => match self.image.callees[a as usize] {
                    Callee::Routine(routine) => {
                        self.at = self.enter(routine, b as usize)?;
                        continue;
                    }
                    Callee::BuiltIn(built_in) => self.call_built_in(built_in, b as usize)?,
                    Callee::Missing => return Err(Stop::NoBody),
                },
                Op::Return => {
                    let value = if a == load::NOWHERE { Value::Unset } else { memory.read(a)? };
                    if self.leave(value)? { return Ok(Ending::Returned) } else { continue }
                }
                Op::Store | Op::Param | Op::Print | Op::Label => {
                    match op {
                        Op::Store => {
                            memory.store(memory.get(result), memory.get(a), memory.read(b)?)?;
                        }
                        Op::Param => self.pass(a)?,
                        _ => {
                            let value = memory.read(a)?;
                            self.print(&[value])?;
                        }
                    }
                    self.at += 1;
                    continue;
                }
            };
            self.memory.set(result, ty, value)?;
            self.at += 1;
        }
    }

    fn pass(&mut self, slot: u32) -> Result<(), Stop> {
        if self.arguments.len() == self.arguments.capacity() {
            self.memory.room_for(self.arguments.len() * 2)?;
        }
        self.arguments.push(self.memory.read(slot)?);
        Ok(())
    }

    /// Starts a routine with the last `count` arguments, and returns its first step.
    fn enter(&mut self, routine: usize, count: usize) -> Result<usize, Stop> {
        let loaded = &self.image.routines[routine];
        if self.frames.len() > self.limits.max_depth {
            return Err(Stop::Depth);
        }
        if count != loaded.parameters.len() || count > self.arguments.len() {
            return Err(Stop::Arguments);
        }
        let first = self.arguments.len() - count;
        let frame = Frame {
            caller: self.at,
            base: self.memory.base,
            arrays: self.memory.array_count(),
            result: loaded.result,
        };
        let values = self.memory.push_frame(self.program, loaded, &self.arguments[first..])?;
        self.arguments.truncate(first);
        self.frames.push(frame);
        self.charge(values / 16)?;
        Ok(loaded.start)
    }

    /// Ends the innermost routine. Returns whether it was the outermost.
    fn leave(&mut self, value: Value) -> Result<bool, Stop> {
        let Some(frame) = self.frames.pop() else { return Ok(true) };
        let value = if value == Value::Unset { value } else { value.convert(frame.result)? };
        if self.frames.is_empty() {
            return Ok(true);
        }
        self.memory.pop_frame(frame.base, frame.arrays);
        self.at = frame.caller;
        let Step { ty, result, .. } = self.image.steps[self.at];
        if value == Value::Unset && result != load::NOWHERE {
            return Err(Stop::NoResult);
        }
        self.memory.set(result, ty, value)?;
        self.at += 1;
        Ok(false)
    }
}

#[derive(PartialEq, Eq)]
enum Ending {
    Returned,
    FellOff,
}
