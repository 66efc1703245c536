//! The actions, and the code that is made of them.

use crate::memory::GlobalBlock;
use crate::short_strings::StringFunction;
use complab_tac::operators::BinaryOp;
use complab_tac::types::Type;

/// The number of a slot, counted from the start of the routine's window.
///
/// A window has a slot for each such number, so an action needs no check of its slot numbers:
///
/// ```text
///   │ the routine's frame │ the arguments of a call │ scratch │ unused │
/// ```
///
/// The window of the top level starts earlier, so that the global variables are in it too.
pub(crate) type Register = u16;
pub(crate) const WINDOW: usize = 1 << Register::BITS;

/// `to = a op b`
#[derive(Clone, Copy)]
pub(crate) struct Three {
    pub to: Register,
    pub a: Register,
    pub b: Register,
}

/// `to = op a`
#[derive(Clone, Copy)]
pub(crate) struct Two {
    pub to: Register,
    pub a: Register,
}

/// An index that is multiplied by the width of an element.
#[derive(Clone, Copy)]
pub(crate) struct Index {
    pub register: Register,
    /// What is first added to it, as in `v[i - 1]`.
    pub bias: i16,
    pub width: u32,
    /// The action gives up unless `0 <= index < bound`.
    pub bound: u32,
}

/// `base[offset]`, and the register that is loaded or stored.
#[derive(Clone, Copy)]
pub(crate) struct Field {
    pub value: Register,
    pub base: Register,
    pub offset: i32,
}

/// Where an array starts.
#[derive(Clone, Copy)]
pub(crate) enum Base {
    /// At the address in a register.
    Pointer(Register),
    /// At the start of the block of a global variable. That block lives as long as the program.
    Global(GlobalBlock),
}

/// `base[row + index + offset]`
#[derive(Clone, Copy)]
pub(crate) struct Element {
    pub base: Base,
    /// The first index of a matrix.
    pub row: Option<Index>,
    pub index: Index,
    pub offset: i32,
}

/// An operand that may be a constant, so that no action has to put it in a register first.
#[derive(Clone, Copy)]
pub(crate) enum Small {
    Register(Register),
    Constant(i32),
}

/// Where a jump goes.
///
/// Steps are counted only at jumps. Between two jumps, the place in the code tells how many were
/// executed. `skipped` is how far the jump moves that place, and is negative for a jump back.
#[derive(Clone, Copy)]
pub(crate) struct Target {
    pub action: u32,
    pub skipped: i32,
}

/// The numbers from `first` up to `first + span`. They may wrap round, so one such range can stand
/// for any comparison with a constant.
#[derive(Clone, Copy)]
pub(crate) struct Range {
    pub first: u64,
    pub span: u64,
}

impl Range {
    #[inline(always)]
    pub fn contains(self, number: u64) -> bool {
        number.wrapping_sub(self.first) <= self.span
    }

    /// All other numbers, if there are any.
    pub fn complement(self) -> Option<Range> {
        let first = self.first.wrapping_add(self.span).wrapping_add(1);
        Some(Range { first, span: (!self.span).checked_sub(1)? })
    }
}

/// "Int" works in 32 bits, "Long" in 64, and "Real" on a `double`.
///
/// Each action fills one line of the processor's cache, so a shift is enough to find it.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) enum Action {
    /// Lets the machine execute the group.
    GiveUp,

    Move(Two),
    Constant(Register, u64),
    GetGlobal(Register, u32),
    SetGlobal(Register, u32),
    /// Gives up if this tag says that its variable has no value.
    CheckTag(Register),
    /// Gives up if the register has one of these bits.
    CheckAligned(Register, u8),

    /// Keeps the bits of the mask, and then extends the sign bit, if there is one.
    Wrap {
        registers: Two,
        mask: u32,
        sign: u32,
    },
    IsNonZero(Two),
    LongToReal(Two),
    LongToFloat(Two),
    RealToLong(Two),
    RoundToFloat(Two),
    /// Between a `float` as memory holds it and as a slot does.
    UnpackFloat(Two),
    PackFloat(Two),

    AddInt(Three),
    SubtractInt(Three),
    MultiplyInt(Three),
    AddIntConstant(Two, u64),
    MultiplyIntConstant(Two, u64),
    AddLong(Three),
    SubtractLong(Three),
    MultiplyLong(Three),
    AddLongConstant(Two, u64),
    MultiplyLongConstant(Two, u64),
    /// These give up unless the divisor is positive.
    Divide(Three),
    Remainder(Three),
    DivideByConstant(Two, i64),
    RemainderByConstant(Two, i64),
    BitAnd(Three),
    BitOr(Three),
    BitXor(Three),
    /// Any other operator.
    OnIntegers(Three, BinaryOp, Type),

    AddReal(Three),
    SubtractReal(Three),
    MultiplyReal(Three),
    /// `to = sum + a * b`, which is rounded twice as the two instructions are.
    AddProductReal {
        product: Three,
        sum: Register,
    },
    /// Any other operator. It gives up at a division by zero.
    OnReals(Three, BinaryOp),

    /// `to = index * width`
    Scale(Register, Index),
    /// The address of a row, in an array of three or more dimensions.
    Row(Two, Index),
    /// A pointer that is moved by a number of bytes.
    Advance(Three),
    AdvanceByConstant(Two, u64),
    /// `&a[b]`
    Address(Three),

    /// The number is how many bytes are moved. A load extends their sign.
    LoadField1(Field),
    LoadField2(Field),
    LoadField4(Field),
    LoadField8(Field),
    LoadElement1(Register, Element),
    LoadElement2(Register, Element),
    LoadElement4(Register, Element),
    LoadElement8(Register, Element),
    StoreField1(Field),
    StoreField2(Field),
    StoreField4(Field),
    StoreField8(Field),
    StoreElement1(Small, Element),
    StoreElement2(Small, Element),
    StoreElement4(Small, Element),
    StoreElement8(Small, Element),

    Jump(Target),
    JumpIfInRange(Register, Range, Target),
    JumpIfLess(Register, Register, Target),
    JumpIfLessOrEqual(Register, Register, Target),
    JumpIfEqual(Register, Register, Target),
    JumpIfNotEqual(Register, Register, Target),
    /// The end of a counting loop: adds to an `int`, and jumps if that is then below the limit.
    /// With an `extra` of 1, it may also be equal.
    CountUpTo {
        counter: Register,
        by: Small,
        limit: Register,
        extra: i32,
        target: Target,
    },
    CountWhileInRange {
        counter: Register,
        by: Small,
        range: Range,
        target: Target,
    },

    /// `param`, for a call that the machine makes.
    Pass(Register, Type),
    Call(Call),
    CallOnStrings {
        function: &'static StringFunction,
        arguments: [Register; 3],
        result: Register,
    },
    /// With how many steps stand after the `return`.
    Return(Register, u32),
    ReturnNothing(u32),
}

/// A call whose arguments are in the callee's frame already.
#[derive(Clone, Copy)]
pub(crate) struct Call {
    pub routine: u32,
    /// The step with the `call`.
    pub step: u32,
    /// How many steps stand after that.
    pub steps_after: u32,
    pub next_action: u32,
    /// Where the caller's frame starts in its window.
    pub frame_start: u32,
    /// How many slots that frame has.
    pub frame_size: u32,
    /// The steps that are counted for the callee's frame.
    pub surcharge: u32,
    /// How many more steps are left to the end of the callee than to the end of the caller.
    pub slack_taken: i32,
    pub arguments: u8,
    /// A result that is not used goes to a scratch register.
    pub result: Register,
    pub uses_result: bool,
}

/// The actions of one routine.
#[derive(Default)]
pub(crate) struct Code {
    pub(crate) actions: Vec<Action>,
    /// For each action, the first step of its group.
    pub(crate) group_starts: Vec<u32>,
    /// For each step that starts a group with actions, the first of those.
    pub(crate) entries: Vec<Option<u32>>,
}
