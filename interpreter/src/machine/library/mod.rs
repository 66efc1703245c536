//! The code of the library. `tac/c.library` has its declarations.
//!
//! Every function reaches memory through the same checks as the program does.

mod characters;
mod errors;
mod files;
mod heap;
mod math;
mod numbers;
mod pascal;
mod pascal_strings;
mod printing;
mod scanning;
mod statements;
mod stdio;
mod stdlib;
mod streams;
mod strings;
mod time;
mod time_formats;
mod transcripts;

pub(crate) use statements::show_number;
pub use transcripts::Transcript;

use crate::image::Callee;
use crate::machine::Machine;
use crate::memory::{Filling, Origin};
use crate::stop::Stop;
use complab_tac::library::{self, HIDDEN_ROUTINES};
use complab_tac::symbols::SymbolId;
use complab_tac::types::{Signature, Type, Types};
use complab_tac::value::Value;
use rustc_hash::FxHashMap;

/// What a function gives: the [`bits`](Value::bits) of its result.
type Answer = Result<u64, Stop>;

/// The code of a function. Its arguments have been counted, and converted to their types.
type Code = fn(&mut Machine, &[Value]) -> Answer;

/// A call of the library takes about as long as this many instructions.
pub(crate) const CALL_COST: usize = 4;
/// `EOF`, and the result of other calls that fail.
const FAILED: u64 = -1i64 as u64;

pub(crate) struct Function {
    name: &'static str,
    code: Code,
    /// Any pointer is a `void *` here.
    signature: Signature,
}

/// What the library remembers between calls.
#[derive(Default)]
pub(crate) struct State {
    /// The function being executed, for a message.
    pub at_work: Option<&'static str>,
    /// How many functions of the program it is waiting for.
    pub calls_in_progress: usize,
    /// A list for the arguments of the next call.
    spare: Vec<Value>,
    streams: streams::Streams,
    pub transcripts: transcripts::Transcripts,
    /// How many bytes have gone to standard output.
    pub output_length: usize,
    exit_handlers: Vec<SymbolId>,
    random: stdlib::Random,
    /// Where `strtok` goes on.
    next_token: u64,
    errno: i32,
    has_asked_for_time: bool,
    /// The blocks that the library keeps for itself, by what a message calls them.
    own_blocks: FxHashMap<&'static str, u64>,
    /// Whether the program has asked `eof` or `eoln`, and so knows that its input can end.
    has_asked_for_end: bool,
    /// By the address that got no value.
    pub failed_reads: FxHashMap<u64, super::faults::FailedRead>,
}

pub(crate) fn find(name: &str) -> Option<Function> {
    if let Some(&name) = HIDDEN_ROUTINES.iter().find(|&&hidden| hidden == name) {
        let result = match name {
            "newarray" | "nameof" => Type::VOID_POINTER,
            "fractionof" | "squareroot" | "logarithm" | "exponential" => Type::DOUBLE,
            "roundeven" => Type::LONG,
            _ => Type::INT,
        };
        return Some(Function {
            name,
            code: statements::find(name).or(pascal::find(name)).or(pascal_strings::find(name))?,
            signature: Signature { is_variadic: true, ..Signature::open(result) },
        });
    }
    let declaration = library::find(name)?;
    let finders = [
        stdio::find,
        files::find,
        printing::find,
        scanning::find,
        stdlib::find,
        errors::find,
        time::find,
        heap::find,
        numbers::find,
        strings::find,
        characters::find,
        math::find,
        statements::find,
    ];
    let code = finders.iter().find_map(|find| find(name))?;

    let mut types = Types::default();
    let ty = declaration.ty(&mut types, &mut FxHashMap::default());
    let mut signature = types.signature(ty)?.clone();
    for ty in signature.parameters.iter_mut().chain([&mut signature.result]) {
        if ty.is_pointer() {
            *ty = Type::VOID_POINTER;
        }
    }
    Some(Function { name: declaration.name, code, signature })
}

impl Machine<'_> {
    /// Calls a function of the library with the last `count` arguments.
    pub(crate) fn call_library(&mut self, id: SymbolId, count: usize) -> Result<Value, Stop> {
        let Callee::Library(number) = self.image.callees[id.index()] else {
            return Err(Stop::NoBody(id));
        };
        let Function { name, code, signature } = &self.executable.functions[number];
        let wanted = signature.parameters.len();
        if count < wanted
            || count > wanted && !signature.is_variadic
            || count > self.arguments.len()
        {
            return Err(Stop::Arguments);
        }
        let mut arguments = std::mem::take(&mut self.library.spare);
        arguments.clear();
        let first = self.arguments.len() - count;
        arguments.extend_from_slice(&self.arguments[first..]);
        self.arguments.truncate(first);
        for (argument, &ty) in arguments.iter_mut().zip(&signature.parameters) {
            if ty.is_pointer() && argument.ty.is_pointer() {
                argument.ty = ty;
            } else if argument.ty != ty {
                *argument = argument.convert(ty)?;
            }
        }
        self.charge(CALL_COST)?;

        let caller = self.library.at_work.replace(name);
        let bits = code(self, &arguments)?;
        if self.memory.is_lenient {
            self.warn_of_forgiven()?;
        }
        (self.library.at_work, self.library.spare) = (caller, arguments);
        match signature.result {
            Type::VOID => Ok(Value::int(0)),
            Type::VOID_POINTER => {
                let declared = self.image.program.symbols.result_type(id);
                Ok(Value {
                    ty: if declared.is_pointer() { declared } else { Type::VOID_POINTER },
                    bits,
                })
            }
            ty if ty.is_record() => {
                Ok(Value { ty: self.image.program.symbols.result_type(id).unqualified(), bits })
            }
            Type::FLOAT => Ok(Value::float(f64::from_bits(bits) as f32)),
            ty if ty.is_integer() => Ok(Value::size(bits).convert(ty)?),
            ty => Ok(Value { ty, bits }),
        }
    }

    /// The block that is called `name`, which every call gives again. It starts as zeros.
    fn own_block(&mut self, name: &'static &str, size: u64) -> Answer {
        if let Some(&address) = self.library.own_blocks.get(name) {
            return Ok(address);
        }
        let address = self.memory.allocate(size, Filling::Zeros, Origin::Other(name))?;
        self.library.own_blocks.insert(name, address);
        Ok(address)
    }

    /// A copy of the string that an argument points to.
    fn text_at(&mut self, pointer: Value) -> Result<Vec<u8>, Stop> {
        let text = self.memory.string(pointer.bits)?.into_owned();
        self.charge_for_bytes(4 * text.len())?;
        Ok(text)
    }
}

/// A size or a count that is an argument.
fn size(value: Value) -> usize {
    value.bits.try_into().unwrap_or(usize::MAX)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_declared_function_has_its_code() {
        let declared = complab_tac::library::declarations()
            .filter(|found| found.is_function())
            .map(|found| found.name);
        let names = declared.chain(complab_tac::library::HIDDEN_ROUTINES);
        let missing: Vec<&str> = names.filter(|name| super::find(name).is_none()).collect();
        assert_eq!(missing, [""; 0]);
    }
}
