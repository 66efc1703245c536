//! The record of MIPS32, as SPIM and MARS have it, and its table of spellings.

use super::machine::{Directives, Machine, Registers};
use super::spellings::{Operation, Spellings};
use super::text::Text;
use complab_source::{Code, Diagnostic, include_text};
use complab_tac::operators::BinaryOp;
use complab_tac::types::{Sizes, Type};

/// MIPS32, for SPIM and MARS.
pub static MIPS: Machine = Machine {
    title: "MIPS",
    sizes: &Sizes::RISC_32,
    commands: &[
        "spim -file prog.s",
        "java -jar Mars.jar nc prog.s",
        "spim -lstack 8000000 -file prog.s   # if the calls need more than 256 KB of stack",
    ],
    whole: Registers {
        arguments: &["$a0", "$a1", "$a2", "$a3"],
        results: &["$v0", "$v1"],
        temporary: &["$t3", "$t4", "$t5", "$t6", "$t7", "$t8", "$t9", "$a3", "$a2", "$a1", "$a0"],
        saved: &["$s0", "$s1", "$s2", "$s3", "$s4", "$s5", "$s6", "$s7"],
    },
    // A `double` takes a register with an even number, and the next.
    real: Registers {
        arguments: &["$f12", "$f14"],
        results: &["$f0"],
        temporary: &["$f4", "$f6", "$f8", "$f10", "$f16", "$f18", "$f14", "$f12"],
        saved: &["$f20", "$f22", "$f24", "$f26", "$f28", "$f30"],
    },
    frame_pointer: "$fp",
    stack_pointer: "$sp",
    directives: Directives {
        whole: [".byte", ".half", ".word", ""],
        string: ".asciiz",
        align: ".align",
        zeros: ".data",
        // SPIM takes no instruction's name as a label, and `b`, `j` and `add` are instructions.
        name_prefix: "_",
        local_prefix: "",
    },
    risc: Some(&Spellings {
        of: spelling,
        zero: "$zero",
        return_address: "$ra",
        scratch: ["$t0", "$t1", "$t2"],
        real_scratch: ["$f0", "$f2"],
        reach: 32760,
        branch_reach: 500,
        stores_at_labels: true,
        reports_nan: true,
    }),
    start: "    .globl main
main:
    # A double needs an address that is a multiple of 8
    li $t0, -8
    and $sp, $sp, $t0
    jal %0
    move $a0, $v0
    li $v0, 17
    syscall
",
    ending: "",
    primitives: &[
        ("print_int", "li $v0, 1; syscall"),
        ("print_string", "li $v0, 4; syscall"),
        ("read_line", "li $v0, 8; syscall"),
        ("more_memory", "li $v0, 9; syscall"),
        ("print_char", "li $v0, 11; syscall"),
        ("read_file", "li $v0, 14; syscall"),
        ("write_bytes", "li $v0, 15; syscall"),
        ("stop", "li $v0, 17; syscall"),
        ("start_of_code", "la $v0, main"),
        ("square_root", "sqrt.d $f0, $f12"),
    ],
    library: include_text!("../../library/mips.c"),
    note_on_size,
};

fn spelling(operation: Operation) -> &'static str {
    use BinaryOp::*;
    use Operation::*;
    match operation {
        Move => "move %0, %1",
        // `add` and `sub` would stop the program at an overflow.
        Whole(Add, _) => "addu %0, %1, %2",
        Whole(Subtract, _) => "subu %0, %1, %2",
        Whole(Multiply, _) => "mul %0, %1, %2",
        Whole(Divide, false) => "div %1, %2; mflo %0",
        Whole(Divide, true) => "divu %1, %2; mflo %0",
        Whole(Remainder, false) => "div %1, %2; mfhi %0",
        Whole(Remainder, true) => "divu %1, %2; mfhi %0",
        Whole(BitAnd, _) => "and %0, %1, %2",
        Whole(BitOr, _) => "or %0, %1, %2",
        Whole(BitXor, _) => "xor %0, %1, %2",
        Whole(ShiftLeft, _) => "sllv %0, %1, %2",
        Whole(_, false) => "srav %0, %1, %2",
        Whole(_, true) => "srlv %0, %1, %2",
        WithConstant(Add, _) => "addiu %0, %1, %2",
        WithConstant(BitAnd, _) => "andi %0, %1, %2",
        WithConstant(BitOr, _) => "ori %0, %1, %2",
        WithConstant(BitXor, _) => "xori %0, %1, %2",
        WithConstant(ShiftLeft, _) => "sll %0, %1, %2",
        WithConstant(_, false) => "sra %0, %1, %2",
        WithConstant(_, true) => "srl %0, %1, %2",
        MoveReal => "mov.%f %0, %1",
        NegateReal => "neg.%f %0, %1",
        Real(Add) => "add.%f %0, %1, %2",
        Real(Subtract) => "sub.%f %0, %1, %2",
        Real(Multiply) => "mul.%f %0, %1, %2",
        Real(_) => "div.%f %0, %1, %2",
        LoadReal(_) => "l.%f %0, %1",
        StoreReal(_) => "s.%f %0, %1",
        RealOfWhole => "mtc1 %1, %0; cvt.%f.w %0, %0",
        WholeOfReal => "trunc.w.%f $f0, %1; mfc1 %0, $f0",
        RealOfReal(Type::FLOAT) => "cvt.s.d %0, %1",
        RealOfReal(_) => "cvt.d.s %0, %1",
        TestReals(Less) => "c.lt.%f %1, %2",
        TestReals(LessOrEqual) => "c.le.%f %1, %2",
        TestReals(_) => "c.eq.%f %1, %2",
        TakeAnswer => "li %0, 1; movf %0, $zero, 0",
        BranchIf(true) => "bc1t %0",
        BranchIf(false) => "bc1f %0",
        Call => "jal %0",
        CallThrough => "jalr %0",
    }
}

/// SPIM starts with 64 KB for code and as much for data.
fn note_on_size(parts: &[Text], earlier: usize) -> Option<Diagnostic> {
    const ROOM: u64 = 64 << 10;
    let lines = parts
        .iter()
        .flat_map(|part| part.text.lines())
        .filter_map(|line| line.strip_prefix("    "));
    let code: u64 = lines.filter(|line| !line.starts_with(['#', '.'])).map(bytes_of).sum();
    let code = code + earlier as u64 / 2;
    let data: u64 = parts.iter().map(|part| part.data_bytes).sum();
    if code < ROOM - 100 && data < ROOM {
        return None;
    }
    let [code, data] = [code, data].map(|bytes| (bytes + 2 * ROOM).next_multiple_of(1_000_000));
    let note = Diagnostic::new(
        Code::Assumption,
        None,
        "this program may need more room than SPIM has at first",
    );
    Some(note.help(format!(
        "run `spim -stext {code} -sdata {data} -ldata {} -file prog.s`",
        data + 1_000_000
    )))
}

/// The assembler makes several instructions of some lines. This is rather too much than too little.
fn bytes_of(line: &str) -> u64 {
    let name = line.split(' ').next().unwrap_or_default();
    let is_long_constant =
        name == "li" && (line.contains('-') || line.len() > "li $t0, 9999".len());
    let is_pair =
        ["la", "blt", "ble", "bgt", "bge", "bltu", "bleu", "bgtu", "bgeu"].contains(&name);
    let has_label =
        line.contains(['_', 'r']) && !line.contains('(') && name.starts_with(['l', 's']);
    let halves = if ["l.d", "s.d"].contains(&name) { 2 } else { 1 };
    4 * halves * (1 + u64::from(is_long_constant || is_pair || has_label))
}
