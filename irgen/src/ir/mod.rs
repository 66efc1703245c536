//! Three-address code, the one intermediate form. Quadruples and triples are views of it.

mod jumps;
mod print;
mod tables;

pub(crate) use jumps::tidy_jumps;
pub use tables::{Quadruple, Triple};

use crate::symbols::{Storage, SymbolId, Symbols};
use crate::types::{BinaryOp, Scalar, UnaryOp};
use crate::value::Value;
use complab_source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

/// What an [`Operand`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    None,
    /// `t1`, by its number.
    Temporary(u32),
    /// A variable or a function.
    Symbol(SymbolId),
    /// A small `int`.
    Small(i32),
    /// Any other constant, by its place in the pool.
    Constant(u32),
    /// `L1`, by its number.
    Label(u32),
}

/// A [`View`] packed into four bytes. Equal constants are equal operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Operand(u32);

impl Operand {
    pub const NONE: Operand = Operand(0);

    #[inline]
    pub fn temporary(number: u32) -> Operand {
        Operand(number << 3 | 1)
    }

    #[inline]
    pub fn symbol(symbol: SymbolId) -> Operand {
        Operand(symbol.0 << 3 | 2)
    }

    #[inline]
    pub fn small(value: i32) -> Operand {
        Operand((value << 3) as u32 | 3)
    }

    #[inline]
    pub fn label(number: u32) -> Operand {
        Operand(number << 3 | 5)
    }

    #[inline]
    pub fn view(self) -> View {
        match self.0 & 7 {
            1 => View::Temporary(self.number()),
            2 => View::Symbol(SymbolId(self.number())),
            3 => View::Small(self.0 as i32 >> 3),
            4 => View::Constant(self.number()),
            5 => View::Label(self.number()),
            _ => View::None,
        }
    }

    /// The number of a temporary, symbol or label, or a count.
    #[inline]
    pub fn number(self) -> u32 {
        self.0 >> 3
    }

    #[inline]
    pub fn as_symbol(self) -> Option<SymbolId> {
        (self.0 & 7 == 2).then(|| SymbolId(self.number()))
    }

    /// Whether it is a temporary or a symbol.
    #[inline]
    pub fn is_name(self) -> bool {
        matches!(self.0 & 7, 1 | 2)
    }

    pub fn is_constant(self) -> bool {
        matches!(self.0 & 7, 3 | 4)
    }
}

/// An operation. Storing into a declared variable, element, parameter or result converts to its
/// type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// `result = a`
    Copy,
    /// `result = op a`
    Unary(UnaryOp),
    /// `result = (type) a`
    Convert(Scalar),
    /// `result = a op b`
    Binary(BinaryOp),
    /// `result = a[b]`
    Load,
    /// `result[a] = b`
    Store,
    /// `result = &a`, or `result = &a[b]`
    Address,
    /// `result:`
    Label,
    /// `goto result`
    Goto,
    /// `if a goto result`
    IfTrue,
    /// `ifFalse a goto result`
    IfFalse,
    /// `if a op b goto result`, where the opposite relation is its negation
    If(BinaryOp),
    /// `if a op b goto result`, where an operand may be NaN
    IfFloat(BinaryOp),
    /// `ifFalse a op b goto result`
    IfNot(BinaryOp),
    /// `param a`
    Param,
    /// `result = call a, b`, perhaps with no result
    Call,
    /// `return a`, perhaps with no value
    Return,
    /// `read result`
    Read,
    /// `print a`
    Print,
}

impl Op {
    /// The branch that is taken exactly when this one is not.
    pub fn negated(self) -> Option<Op> {
        Some(match self {
            Op::IfTrue => Op::IfFalse,
            Op::IfFalse => Op::IfTrue,
            Op::If(relation) => Op::If(relation.opposite()),
            Op::IfFloat(relation) => Op::IfNot(relation),
            Op::IfNot(relation) => Op::IfFloat(relation),
            _ => return None,
        })
    }

    #[inline]
    pub fn is_branch(self) -> bool {
        matches!(self, Op::IfTrue | Op::IfFalse | Op::If(_) | Op::IfFloat(_) | Op::IfNot(_))
    }

    #[inline]
    pub fn is_jump(self) -> bool {
        self == Op::Goto || self.is_branch()
    }

    /// Whether a branch on these values is taken.
    #[inline]
    pub fn is_taken(self, a: Value, b: Value) -> Result<bool, crate::value::Fault> {
        match self {
            Op::If(relation) | Op::IfFloat(relation) => a.binary(relation, b)?.is_true(),
            Op::IfNot(relation) => Ok(!a.binary(relation, b)?.is_true()?),
            _ => Ok(a.is_true()? == (self == Op::IfTrue)),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Instruction {
    pub op: Op,
    /// The source's length, cut short if need be so that an instruction takes 20 bytes.
    length: u16,
    start: u32,
    pub result: Operand,
    pub a: Operand,
    pub b: Operand,
}

impl Instruction {
    #[inline]
    pub fn new(op: Op, result: Operand, a: Operand, b: Operand, span: Span) -> Instruction {
        // An empty span is sure to end between characters.
        Instruction {
            op,
            length: (span.end - span.start).try_into().unwrap_or(0),
            start: span.start,
            result,
            a,
            b,
        }
    }

    pub fn span(&self) -> Span {
        Span { start: self.start, end: self.start + u32::from(self.length) }
    }

    /// Another computation for the same result, from the same source.
    pub fn with(self, op: Op, a: Operand, b: Operand) -> Instruction {
        Instruction { op, a, b, ..self }
    }

    /// Whether `a` is an array or a variable's address, and so no value that another operand could
    /// stand in for.
    pub fn indexes_a(&self) -> bool {
        matches!(self.op, Op::Load | Op::Address)
    }

    /// The name that the instruction assigns.
    #[inline]
    pub fn defined(&self) -> Option<Operand> {
        (self.op != Op::Store && self.result.is_name()).then_some(self.result)
    }
}

/// The code of the top level or of one function.
#[derive(Clone, Debug)]
pub(crate) struct Routine {
    pub function: Option<SymbolId>,
    pub code: Vec<Instruction>,
}

/// Constants and strings, each once.
#[derive(Clone, Debug, Default)]
pub(crate) struct Pool {
    pub values: Vec<Value>,
    numbers: FxHashMap<(u8, u64), u32>,
    pub texts: Vec<Box<[u8]>>,
    text_numbers: FxHashMap<Box<[u8]>, u32>,
}

impl Pool {
    #[inline]
    pub fn constant(&mut self, value: Value) -> Operand {
        match value {
            Value::Int(small) if small << 3 >> 3 == small => Operand::small(small),
            _ => {
                let number = *self.numbers.entry(value.key()).or_insert_with(|| {
                    self.values.push(value);
                    self.values.len() as u32 - 1
                });
                Operand(number << 3 | 4)
            }
        }
    }

    pub fn text(&mut self, bytes: &[u8]) -> Operand {
        let number = self.text_numbers.get(bytes).copied().unwrap_or_else(|| {
            self.texts.push(bytes.into());
            *self.text_numbers.entry(bytes.into()).or_insert(self.texts.len() as u32 - 1)
        });
        self.constant(Value::Text(number))
    }

    #[inline]
    pub fn value(&self, operand: Operand) -> Option<Value> {
        match operand.view() {
            View::Small(value) => Some(Value::Int(value)),
            View::Constant(number) => Some(self.values[number as usize]),
            _ => None,
        }
    }
}

/// Whether a name is one that textbooks give to temporaries: `t1`, `T2`, `_t3`, `temp4`.
pub(crate) fn is_temporary_name(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    stem.len() < name.len() && ["t", "T", "_t", "t_", "tmp", "temp"].contains(&stem)
}

/// Hands out `t1, t2, …` or `L1, L2, …`, passing over the names that the program uses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Numbering {
    taken: FxHashSet<u32>,
    pub last: u32,
}

impl Numbering {
    pub fn avoiding<'a>(prefix: char, names: impl Iterator<Item = &'a str>) -> Numbering {
        Numbering {
            taken: names.filter_map(|name| name.strip_prefix(prefix)?.parse().ok()).collect(),
            last: 0,
        }
    }

    #[inline]
    pub fn next(&mut self) -> u32 {
        self.last += 1;
        while !self.taken.is_empty() && self.taken.contains(&self.last) {
            self.last += 1;
        }
        self.last
    }
}

/// A program in three-address code. Its top level runs first, and then `main` if it has one.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) symbols: Symbols,
    /// The top level, then the functions.
    pub(crate) routines: Vec<Routine>,
    pub(crate) pool: Pool,
    pub(crate) temporaries: Numbering,
    pub(crate) labels: Numbering,
    /// The labels of a listing that have names of their own.
    pub(crate) label_names: FxHashMap<u32, String>,
    /// How the source writes a power.
    pub(crate) power: &'static str,
    /// Whether `/` never truncates, as in Pascal. Where variables have types, conversions say so
    /// instead.
    pub(crate) real_division: bool,
}

impl Program {
    /// The symbol table.
    pub fn symbols(&self) -> &Symbols {
        &self.symbols
    }

    /// The number of instructions, not counting labels.
    pub fn instruction_count(&self) -> usize {
        self.routines
            .iter()
            .flat_map(|routine| &routine.code)
            .filter(|instruction| instruction.op != Op::Label)
            .count()
    }

    /// Whether the operand's value dies with its routine and means nothing to the user.
    pub(crate) fn is_temporary(&self, operand: Operand) -> bool {
        operand.is_name()
            && operand
                .as_symbol()
                .is_none_or(|symbol| self.symbols[symbol].storage == Storage::Temporary)
    }

    /// The type that a value takes when it is stored in `name`.
    pub(crate) fn stored_type(&self, name: Operand) -> Scalar {
        name.as_symbol().map_or(Scalar::Any, |symbol| self.symbols[symbol].ty)
    }

    /// Whether any routine can read and assign the operand.
    pub(crate) fn is_global_scalar(&self, operand: Operand) -> bool {
        let symbols = &self.symbols;
        operand.as_symbol().is_some_and(|id| {
            matches!(symbols[id].storage, Storage::Global | Storage::Free)
                && symbols.dimensions(id).is_empty()
        })
    }

    /// Whether `array` may be another name for some other array, as a parameter may.
    pub(crate) fn may_share(&self, array: Operand) -> bool {
        array.as_symbol().is_none_or(|id| {
            self.symbols[id].storage == Storage::Parameter || self.symbols.dimensions(id).is_empty()
        })
    }

    /// Whether calling `function` may change variables or arrays.
    pub(crate) fn call_may_store(&self, function: Operand) -> bool {
        let built_in =
            function.as_symbol().filter(|&id| self.symbols[id].storage == Storage::BuiltIn);
        built_in
            .and_then(|id| crate::built_in::BuiltIn::named(self.symbols.name(id)))
            .is_none_or(|built_in| built_in.stores())
    }

    /// Each routine's own variables, without its parameters, in order of declaration.
    pub(crate) fn locals(&self) -> complab_source::Lists<SymbolId> {
        let mut routine_of = vec![0; self.symbols.len()];
        for (number, routine) in self.routines.iter().enumerate() {
            if let Some(function) = routine.function {
                routine_of[function.index()] = number;
            }
        }
        let own = self.symbols.ids().filter(|&id| self.symbols[id].storage == Storage::Local);
        let owner = |id| self.symbols.owner(id).map_or(0, |function| routine_of[function.index()]);
        complab_source::Lists::grouped(self.routines.len(), own.map(|id| (owner(id), id)))
    }
}
