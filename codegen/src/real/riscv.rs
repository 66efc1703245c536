//! The record of RISC-V, and its table of spellings. It keeps to what RARS and GNU's assembler with
//! Linux both have.

use super::machine::{Directives, Machine, Registers};
use super::spellings::{Operation, Spellings};
use complab_source::include_text;
use complab_tac::operators::BinaryOp;
use complab_tac::types::{Sizes, Type};

/// RV32IMFD, for RARS and QEMU.
pub static RISCV: Machine = Machine {
    title: "RISC-V",
    sizes: &Sizes::RISC_32,
    commands: &[
        "java -jar rars.jar nc prog.s",
        "riscv64-linux-gnu-as -march=rv32imfd -mno-relax prog.s -o prog.o \
        && riscv64-linux-gnu-ld -m elf32lriscv prog.o -o prog && qemu-riscv32 prog",
    ],
    whole: Registers {
        arguments: &["a0", "a1", "a2", "a3", "a4", "a5", "a6", "a7"],
        results: &["a0", "a1"],
        // A call can give a second word in `a1`, which no line of three-address code assigns.
        temporary: &["t3", "t4", "t5", "t6", "a7", "a6", "a5", "a4", "a3", "a2", "a0"],
        saved: &["s1", "s2", "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "s11"],
    },
    real: Registers {
        arguments: &["fa0", "fa1", "fa2", "fa3", "fa4", "fa5", "fa6", "fa7"],
        results: &["fa0"],
        temporary: &["ft2", "ft3", "ft4", "ft5", "ft6", "ft7", "ft8", "ft9", "fa1", "fa0"],
        saved: &["fs0", "fs1", "fs2", "fs3", "fs4", "fs5", "fs6", "fs7"],
    },
    frame_pointer: "fp",
    stack_pointer: "sp",
    directives: Directives {
        whole: [".byte", ".half", ".word", ""],
        string: ".string",
        align: ".align",
        zeros: ".data",
        // A register's name is no label, and `t1` and `x2` are registers.
        name_prefix: "_",
        local_prefix: "",
    },
    risc: Some(&Spellings {
        of: spelling,
        zero: "zero",
        return_address: "ra",
        scratch: ["t0", "t1", "t2"],
        real_scratch: ["ft0", "ft1"],
        reach: 2040,
        branch_reach: 60,
        stores_at_labels: false,
        reports_nan: false,
    }),
    start: "    .globl _start
_start:
    # argc and argv are on the stack
    lw a0, 0(sp)
    addi a1, sp, 4
    andi sp, sp, -16
    call %0
    li a7, 93
    ecall
",
    ending: "",
    primitives: &[
        ("read_bytes", "li a7, 63; ecall"),
        ("write_bytes", "li a7, 64; ecall"),
        ("stop", "li a7, 93; ecall"),
        ("square_root", "fsqrt.d fa0, fa0"),
    ],
    library: include_text!("../../library/riscv.c"),
    note_on_size: |_, _| None,
};

fn spelling(operation: Operation) -> &'static str {
    use BinaryOp::*;
    use Operation::*;
    match operation {
        Move => "mv %0, %1",
        Whole(Add, _) => "add %0, %1, %2",
        Whole(Subtract, _) => "sub %0, %1, %2",
        Whole(Multiply, _) => "mul %0, %1, %2",
        Whole(Divide, false) => "div %0, %1, %2",
        Whole(Divide, true) => "divu %0, %1, %2",
        Whole(Remainder, false) => "rem %0, %1, %2",
        Whole(Remainder, true) => "remu %0, %1, %2",
        Whole(BitAnd, _) => "and %0, %1, %2",
        Whole(BitOr, _) => "or %0, %1, %2",
        Whole(BitXor, _) => "xor %0, %1, %2",
        Whole(ShiftLeft, _) => "sll %0, %1, %2",
        Whole(_, false) => "sra %0, %1, %2",
        Whole(_, true) => "srl %0, %1, %2",
        WithConstant(Add, _) => "addi %0, %1, %2",
        WithConstant(BitAnd, _) => "andi %0, %1, %2",
        WithConstant(BitOr, _) => "ori %0, %1, %2",
        WithConstant(BitXor, _) => "xori %0, %1, %2",
        WithConstant(ShiftLeft, _) => "slli %0, %1, %2",
        WithConstant(_, false) => "srai %0, %1, %2",
        WithConstant(_, true) => "srli %0, %1, %2",
        MoveReal => "fmv.%f %0, %1",
        NegateReal => "fneg.%f %0, %1",
        Real(Add) => "fadd.%f %0, %1, %2",
        Real(Subtract) => "fsub.%f %0, %1, %2",
        Real(Multiply) => "fmul.%f %0, %1, %2",
        Real(_) => "fdiv.%f %0, %1, %2",
        LoadReal(Type::FLOAT) => "flw %0, %1",
        LoadReal(_) => "fld %0, %1",
        StoreReal(Type::FLOAT) => "fsw %0, %1",
        StoreReal(_) => "fsd %0, %1",
        RealOfWhole => "fcvt.%f.w %0, %1",
        // `rtz` rounds towards zero.
        WholeOfReal => "fcvt.w.%f %0, %1, rtz",
        RealOfReal(Type::FLOAT) => "fcvt.s.d %0, %1",
        RealOfReal(_) => "fcvt.d.s %0, %1",
        TestReals(Less) => "flt.%f t0, %1, %2",
        TestReals(LessOrEqual) => "fle.%f t0, %1, %2",
        TestReals(_) => "feq.%f t0, %1, %2",
        TakeAnswer => "mv %0, t0",
        BranchIf(true) => "bnez t0, %0",
        BranchIf(false) => "beqz t0, %0",
        Call => "call %0",
        CallThrough => "jalr %0",
    }
}
