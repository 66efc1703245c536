//! What MIPS and RISC-V spell in different ways.

use super::machine::Register;
use complab_tac::operators::BinaryOp;
use complab_tac::types::Type;

/// What a table must spell. In a spelling, `%0` is the result or the label, `%1` and `%2` are the
/// operands, `%f` is `s` or `d`, and `;` stands between two instructions.
#[derive(Clone, Copy)]
pub(super) enum Operation {
    Move,
    /// With whether the numbers are unsigned.
    Whole(BinaryOp, bool),
    /// The same, where `%2` is a constant.
    WithConstant(BinaryOp, bool),
    MoveReal,
    NegateReal,
    Real(BinaryOp),
    /// `%1` is an address.
    LoadReal(Type),
    StoreReal(Type),
    RealOfWhole,
    WholeOfReal,
    /// To this type from the other.
    RealOfReal(Type),
    /// It is `<`, `<=` or `==`. The next three use its answer.
    TestReals(BinaryOp),
    TakeAnswer,
    BranchIf(bool),
    Call,
    CallThrough,
}

/// What tells the two machines apart.
pub(super) struct Spellings {
    pub of: fn(Operation) -> &'static str,
    pub zero: Register,
    pub return_address: Register,
    /// Two for operands, and one for an address that an instruction cannot hold.
    pub scratch: [Register; 3],
    pub real_scratch: [Register; 2],
    /// A constant in an instruction is nearer to 0 than this.
    pub reach: i64,
    /// A branch surely reaches so many lines of three-address code.
    pub branch_reach: usize,
    /// Whether the assembler takes a label as the address of a load and of a store.
    pub stores_at_labels: bool,
    /// Whether `<` and `<=` print an error when an operand is NaN.
    pub reports_nan: bool,
}
