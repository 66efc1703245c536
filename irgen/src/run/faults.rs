//! Why a run stops, and how that is put to the user.

use super::Machine;
use crate::ir::{Instruction, Op};
use crate::value::{Fault, Value};
use complab_source::{Code, Diagnostic, Limit, counted};

#[derive(Debug)]
pub(super) enum Stop {
    Fault(Fault),
    /// The index, and the number of elements if the array has one.
    Index(i64, Option<u32>),
    /// A byte offset, and the width of the elements that it falls between.
    Misaligned(i64, u32),
    UnsetElement,
    NotAnArray,
    NoBody,
    NoResult,
    Arguments,
    Steps,
    Depth,
    Memory,
    Library(&'static str),
    Input(Box<str>),
    Io(std::io::Error),
}

impl From<Fault> for Stop {
    #[inline]
    fn from(fault: Fault) -> Stop {
        Stop::Fault(fault)
    }
}

impl From<std::io::Error> for Stop {
    fn from(error: std::io::Error) -> Stop {
        Stop::Io(error)
    }
}

impl Machine<'_> {
    /// The source name of an operand of the current instruction that has no value yet.
    fn unset_operand(&self, instruction: Instruction) -> Option<String> {
        if instruction.op == Op::Call {
            return None;
        }
        let step = self.image.steps[self.at];
        for (operand, slot) in [(instruction.a, step.a), (instruction.b, step.b)] {
            if operand.is_name() && self.memory.get(slot) == Value::Unset {
                // The listing tells names apart as `x.2`.
                let name = self.program.show_operand(operand);
                return name.split('.').next().map(String::from);
            }
        }
        None
    }

    pub(super) fn explain(&self, stop: Stop) -> Diagnostic {
        let origin = if self.frames.is_empty() { None } else { self.image.origins[self.at] };
        let error = |code, message: String| {
            Diagnostic::new(code, origin.map(|origin| origin.span()), message)
        };
        let subject = origin.map(|origin| {
            self.program.show_operand(if origin.op == Op::Store { origin.result } else { origin.a })
        });
        let subject = subject.unwrap_or_default();
        match stop {
            Stop::Fault(Fault::DivisionByZero) => {
                error(Code::DivisionByZero, "division by zero".into())
            }
            Stop::Fault(Fault::NeedsIntegers) => {
                error(Code::Runtime, "this needs whole numbers, but a value is not whole".into())
            }
            Stop::Fault(Fault::NotANumber) => match origin
                .and_then(|origin| self.unset_operand(origin))
            {
                Some(name) => {
                    error(Code::NoValue, format!("`{name}` is read before it has a value"))
                        .help("assign it or read it first")
                }
                None => {
                    error(Code::Runtime, "a number is needed here, not an array or a string".into())
                }
            },
            Stop::Index(index, bound) => {
                let error = error(Code::OutOfRange, format!("index {index} is out of range"));
                let Some(bound) = bound else { return error };
                let verb = if bound == 1 { "is" } else { "are" };
                let elements = counted(bound as usize, "element");
                error.label(format!("there {verb} {elements}, counted from 0"))
            }
            Stop::Misaligned(offset, width) => error(
                Code::OutOfRange,
                format!("offset {offset} falls inside an element of `{subject}`"),
            )
            .help(format!("offsets count bytes, and each element has {width}")),
            Stop::UnsetElement => error(
                Code::NoValue,
                format!("this element of `{subject}` is read before it has a value"),
            ),
            Stop::NotAnArray => error(Code::Runtime, format!("`{subject}` is not an array")),
            Stop::NoBody => error(
                Code::Runtime,
                format!("`{subject}` is called, but the program does not define it"),
            ),
            Stop::NoResult => {
                error(Code::NoValue, format!("`{subject}` ended without returning a value"))
            }
            Stop::Arguments => {
                error(Code::Runtime, "the call has the wrong number of `param`s".into())
            }
            Stop::Steps => error(
                Code::RunLimit,
                format!("the program is still running after {} steps", self.limits.max_steps),
            )
            .help("look for an endless loop; `--max-steps N` raises the limit"),
            Stop::Depth => error(
                Code::RunLimit,
                format!("calls are nested more than {} deep", self.limits.max_depth),
            )
            .help("look for a recursion with no end; `--max-depth N` raises the limit"),
            // Large frames run out of memory before they reach the depth limit, but the cause is
            // the same.
            Stop::Memory if self.frames.len() > 1000 => error(
                Code::RunLimit,
                format!("calls nested {} deep have used up the memory", self.frames.len()),
            )
            .help("look for a recursion with no end; `--max-memory N` raises the limit"),
            Stop::Memory => Limit {
                work: "the program's data",
                limit: self.limits.max_memory as u64,
                unit: "MiB",
                flag: "--max-memory",
            }
            .into(),
            Stop::Library(message) => error(Code::Runtime, message.into()),
            Stop::Input(message) => error(Code::Runtime, message.into()),
            Stop::Io(cause) => error(Code::Unreadable, cause.to_string()),
        }
    }
}
