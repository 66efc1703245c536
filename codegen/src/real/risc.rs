//! The instructions of MIPS and RISC-V. Both compute only in registers, and reach memory only by loads
//! and stores. This file chooses the operations, and each machine's table spells them.

use super::linker::Label;
use super::machine::Register;
use super::spellings::{Operation, Spellings};
use super::text::emit;
use super::writer::{Address, Instructions, Place, Writer};
use crate::explicit::keeps_value;
use complab_tac::ir::{Instruction, NameMap, Op, Operand};
use complab_tac::operators::{BinaryOp, UnaryOp};
use complab_tac::types::Type;
use complab_tac::value::ByZero;
use std::fmt::{Display, Write};

pub(super) struct Risc<'a> {
    writer: Writer<'a>,
    table: &'static Spellings,
    /// The place of each label in the code.
    labels: NameMap<usize>,
}

impl Display for Address<'_> {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Address::Based(base, offset) => write!(out, "{offset}({base})"),
            Address::Labelled(label) => label.fmt(out),
        }
    }
}

impl<'a> Instructions<'a> for Risc<'a> {
    fn writer(&mut self) -> &mut Writer<'a> {
        &mut self.writer
    }

    fn prologue(&mut self) {
        let (machine, frame) = (self.writer.options.machine, self.writer.frame);
        let (fp, sp) = (machine.frame_pointer, machine.stack_pointer);
        self.add_constant(sp, sp, -8);
        self.store(self.table.return_address, Address::Based(sp, 4), Type::INT);
        self.store(fp, Address::Based(sp, 0), Type::INT);
        self.add_constant(fp, sp, 0);
        self.add_constant(sp, sp, -(frame.size as i64));
        for &(register, offset) in &frame.saved {
            self.store(register, Address::Based(fp, offset), self.type_saved_in(register));
        }
    }

    fn epilogue(&mut self) {
        let machine = self.writer.options.machine;
        let (fp, sp, ra) =
            (machine.frame_pointer, machine.stack_pointer, self.table.return_address);
        for &(register, offset) in &self.writer.frame.saved {
            self.load(
                register,
                Place::Memory(Address::Based(fp, offset)),
                self.type_saved_in(register),
            );
        }
        self.load(ra, Place::Memory(Address::Based(fp, 4)), Type::INT);
        self.add_constant(sp, fp, 8);
        self.load(fp, Place::Memory(Address::Based(fp, 0)), Type::INT);
        emit!(self.writer.text, "jr {ra}");
    }

    fn load(&mut self, register: Register, from: Place<'a>, ty: Type) {
        match from {
            Place::Register(own) if own == register => {}
            Place::Register(own) if ty.is_floating() => {
                self.put(Operation::MoveReal, ty, &[&register, &own]);
            }
            Place::Register(own) => self.put(Operation::Move, ty, &[&register, &own]),
            Place::Number(number) => emit!(self.writer.text, "li {register}, {}", number as i32),
            Place::AddressOf(Address::Based(base, offset)) => {
                self.add_constant(register, base, offset);
            }
            Place::AddressOf(Address::Labelled(label)) => {
                emit!(
                    self.writer.text,
                    "la {register}, {}",
                    label.plus(label.added.wrapping_neg())
                );
                self.add_constant(register, register, label.added);
            }
            Place::Memory(address @ Address::Labelled(label))
                if label.added == 0 && !ty.is_floating() =>
            {
                emit!(self.writer.text, "l{} {register}, {address}", self.letters(ty, true));
            }
            Place::Memory(address) => match self.within_reach(address) {
                address if ty.is_floating() => {
                    self.put(Operation::LoadReal(ty), ty, &[&register, &address]);
                }
                address => {
                    emit!(self.writer.text, "l{} {register}, {address}", self.letters(ty, true));
                }
            },
        }
    }

    fn jump(&mut self, label: Operand) {
        let label = self.writer.label(label);
        emit!(self.writer.text, "j {label}");
    }

    fn line(&mut self, at: usize, &Instruction { op, result, a, b, .. }: &Instruction) {
        match op {
            Op::If(relation) | Op::IfFloat(relation) => {
                return self.branch(at, result, (relation, true), a, b);
            }
            Op::IfNot(relation) => return self.branch(at, result, (relation, false), a, b),
            Op::Call => return self.call(a),
            Op::Store => {
                let (element, value) = (self.element(result, a), self.in_register(b, 0));
                return self.store(value, element, self.writer.type_of(b));
            }
            _ => {}
        }

        let ty = self.writer.type_of(result);
        let mut register = self.writer.register_or(result, self.scratch(ty, 0));
        match op {
            Op::Copy if self.writer.place(result) != Place::Register(register) => {
                register = self.in_register(a, 0);
            }
            Op::Copy => self.load(register, self.writer.place(a), ty),
            Op::Convert => self.convert(register, a, ty),
            Op::Unary(op) => {
                let value = self.in_register(a, 0);
                match op {
                    _ if ty.is_floating() => {
                        self.put(Operation::NegateReal, ty, &[&register, &value]);
                    }
                    UnaryOp::Negate => self.put(
                        Operation::Whole(BinaryOp::Subtract, false),
                        ty,
                        &[&register, &self.table.zero, &value],
                    ),
                    _ => emit!(self.writer.text, "not {register}, {value}"),
                }
            }
            Op::Binary(relation) if relation.is_relation() => {
                self.relation(register, relation, a, b);
            }
            Op::Binary(op) => self.binary(register, op, a, b),
            Op::Load => {
                let element = self.element(a, b);
                self.load(register, Place::Memory(element), ty);
            }
            Op::Address if b == Operand::NONE && a.is_name() => {
                self.load(register, self.writer.address_of(a), ty);
            }
            Op::Address => {
                let element = self.element(a, b);
                self.load(register, Place::AddressOf(element), ty);
            }
            _ => unreachable!("the explicit form has no {op:?} here"),
        }
        if let Place::Memory(home) = self.writer.place(result) {
            self.store(register, home, ty);
        }
    }
}

impl<'a> Risc<'a> {
    pub fn new(writer: Writer<'a>, table: &'static Spellings, code: &[Instruction]) -> Self {
        let labels = code.iter().enumerate().filter(|(_, line)| line.op == Op::Label);
        Risc { writer, table, labels: labels.map(|(at, line)| (line.result, at)).collect() }
    }

    fn put(&mut self, operation: Operation, ty: Type, fields: &[&dyn Display]) {
        self.spell((self.table.of)(operation), ty, fields);
    }

    fn spell(&mut self, spelling: &str, ty: Type, fields: &[&dyn Display]) {
        for instruction in spelling.split("; ") {
            let (text, mut parts) = (&mut self.writer.text.text, instruction.split('%'));
            text.extend(["    ", parts.next().unwrap_or_default()]);
            for part in parts {
                match part.as_bytes()[0] {
                    b'f' => text.push(if ty == Type::FLOAT { 's' } else { 'd' }),
                    digit => write!(text, "{}", fields[usize::from(digit - b'0')])
                        .expect("a string takes any text"),
                }
                text.push_str(&part[1..]);
            }
            self.writer.text.end_line();
        }
    }

    fn scratch(&self, ty: Type, number: usize) -> Register {
        if ty.is_floating() { self.table.real_scratch[number] } else { self.table.scratch[number] }
    }

    fn type_saved_in(&self, register: Register) -> Type {
        if self.writer.options.machine.real.saved.contains(&register) {
            Type::DOUBLE
        } else {
            Type::INT
        }
    }

    /// The register that has the operand, after a load into a scratch register if need be.
    fn in_register(&mut self, operand: Operand, scratch: usize) -> Register {
        let (place, ty) = (self.writer.place(operand), self.writer.type_of(operand));
        if place == Place::Number(0) {
            return self.table.zero;
        }
        let register = self.writer.register_or(operand, self.scratch(ty, scratch));
        self.load(register, place, ty);
        register
    }

    fn add_constant(&mut self, result: Register, base: Register, bytes: i64) {
        if bytes == 0 {
            self.load(result, Place::Register(base), Type::INT);
        } else if bytes.unsigned_abs() < self.table.reach as u64 {
            self.put(
                Operation::WithConstant(BinaryOp::Add, false),
                Type::INT,
                &[&result, &base, &bytes],
            );
        } else {
            let far = self.table.scratch[2];
            self.load(far, Place::Number(bytes), Type::INT);
            self.put(Operation::Whole(BinaryOp::Add, false), Type::INT, &[&result, &base, &far]);
        }
    }

    /// The same address, in a form that a load or a store can have.
    fn within_reach(&mut self, address: Address<'a>) -> Address<'a> {
        let far = self.table.scratch[2];
        match address {
            Address::Based(_, offset) if offset.unsigned_abs() < self.table.reach as u64 => address,
            Address::Labelled(label) if self.table.stores_at_labels && label.added == 0 => address,
            Address::Labelled(label) => {
                self.load(far, Place::AddressOf(address.plus(-label.added)), Type::INT);
                Address::Based(far, label.added)
            }
            Address::Based(..) => {
                self.load(far, Place::AddressOf(address), Type::INT);
                Address::Based(far, 0)
            }
        }
    }

    /// The end of `lw` or `sb`. A load of an unsigned number has a `u`.
    fn letters(&self, ty: Type, is_load: bool) -> &'static str {
        match (self.writer.options.machine.width(ty), is_load && ty.is_unsigned()) {
            (1, false) => "b",
            (1, true) => "bu",
            (2, false) => "h",
            (2, true) => "hu",
            _ => "w",
        }
    }

    fn store(&mut self, register: Register, address: Address<'a>, ty: Type) {
        match self.within_reach(address) {
            address if ty.is_floating() => {
                self.put(Operation::StoreReal(ty), ty, &[&register, &address]);
            }
            address => {
                emit!(self.writer.text, "s{} {register}, {address}", self.letters(ty, false));
            }
        }
    }

    /// `base[offset]`. It leaves the first scratch register free.
    fn element(&mut self, base: Operand, offset: Operand) -> Address<'a> {
        let (start, sum) = (self.writer.base(base), self.table.scratch[1]);
        let constant = match self.writer.place(offset) {
            Place::Number(bytes) if bytes.unsigned_abs() < self.table.reach as u64 => Some(bytes),
            _ => None,
        };
        let (register, bytes) = match (start, constant) {
            (Place::AddressOf(start), Some(bytes)) => return start.plus(bytes),
            (Place::AddressOf(Address::Based(register, bytes)), _) => (register, bytes),
            (Place::Register(register), _) => (register, 0),
            _ => {
                self.load(sum, start, Type::INT);
                (sum, 0)
            }
        };
        if let Some(more) = constant {
            return Address::Based(register, more);
        }
        let index = self.in_register(offset, 0);
        self.put(Operation::Whole(BinaryOp::Add, false), Type::INT, &[&sum, &register, &index]);
        Address::Based(sum, bytes)
    }

    fn binary(&mut self, result: Register, op: BinaryOp, a: Operand, b: Operand) {
        use BinaryOp::*;
        let (a, b) = if op.commutes() && a.is_constant() { (b, a) } else { (a, b) };
        let (ty, left) = (self.writer.type_of(a), self.in_register(a, 0));
        let (reach, is_unsigned) = (self.table.reach, ty.is_unsigned());
        let constant = match (op, self.writer.place(b)) {
            (Add, Place::Number(n)) if -reach < n && n < reach => Some((Add, n)),
            (Subtract, Place::Number(n)) if -reach < n && n < reach => Some((Add, -n)),
            (BitAnd | BitOr | BitXor, Place::Number(n)) if 0 <= n && n < reach => Some((op, n)),
            (ShiftLeft | ShiftRight, Place::Number(n)) => Some((op, n & 31)),
            (Multiply, Place::Number(n @ 1..)) if n.count_ones() == 1 => {
                Some((ShiftLeft, n.ilog2().into()))
            }
            _ => None,
        };
        if let Some((op, constant)) = constant {
            return self.put(
                Operation::WithConstant(op, is_unsigned),
                ty,
                &[&result, &left, &constant],
            );
        }
        let right = self.in_register(b, 1);
        let operation =
            if ty.is_floating() { Operation::Real(op) } else { Operation::Whole(op, is_unsigned) };
        self.put(operation, ty, &[&result, &left, &right]);
    }

    fn own_label(&mut self) -> Label<'a> {
        self.writer.text.own_labels += 1;
        self.writer.linker.local_label("past", self.writer.text.own_labels)
    }

    /// Tests two reals. Gives whether the relation holds when the test says yes.
    fn test_reals(&mut self, relation: BinaryOp, a: Operand, b: Operand) -> bool {
        if matches!(relation, BinaryOp::Greater | BinaryOp::GreaterOrEqual) {
            return self.test_reals(relation.mirrored(), b, a);
        }
        let (left, right) = (self.in_register(a, 0), self.in_register(b, 1));
        let tested = if relation == BinaryOp::NotEqual { BinaryOp::Equal } else { relation };
        let ty = self.writer.type_of(a);
        // Only C can make a NaN and go on.
        let has_nans = self.writer.program.by_zero == ByZero::Infinity;
        let past = (has_nans && self.table.reports_nan && tested != BinaryOp::Equal)
            .then(|| self.own_label());
        if let Some(past) = past {
            emit!(
                self.writer.text,
                "# A NaN is not equal to itself, and must not come to the last test"
            );
            let pool = &self.writer.program.pool;
            let is_number =
                |operand| pool.value(operand).is_some_and(|it| !f64::from_bits(it.bits).is_nan());
            for (_, register) in [(a, left), (b, right)].into_iter().filter(|it| !is_number(it.0)) {
                self.put(Operation::TestReals(BinaryOp::Equal), ty, &[&"", &register, &register]);
                self.put(Operation::BranchIf(false), ty, &[&past]);
            }
        }
        self.put(Operation::TestReals(tested), ty, &[&"", &left, &right]);
        if let Some(past) = past {
            self.writer.put_label(past);
        }
        tested == relation
    }

    /// The machines have only "set if less than". The other relations are made from that.
    fn relation(&mut self, result: Register, relation: BinaryOp, a: Operand, b: Operand) {
        let ty = self.writer.type_of(a);
        let is_negated = if ty.is_floating() {
            let holds_if_yes = self.test_reals(relation, a, b);
            self.put(Operation::TakeAnswer, ty, &[&result]);
            !holds_if_yes
        } else {
            let (left, right) = (self.in_register(a, 0), self.in_register(b, 1));
            let less = if ty.is_unsigned() { "sltu %0, %1, %2" } else { "slt %0, %1, %2" };
            let (spelling, left, right) = match relation {
                BinaryOp::Less | BinaryOp::GreaterOrEqual => (less, left, right),
                BinaryOp::Greater | BinaryOp::LessOrEqual => (less, right, left),
                BinaryOp::Equal => ("xor %0, %1, %2; sltiu %0, %0, 1", left, right),
                _ => ("xor %0, %1, %2; sltu %0, %3, %0", left, right),
            };
            self.spell(spelling, ty, &[&result, &left, &right, &self.table.zero]);
            matches!(relation, BinaryOp::GreaterOrEqual | BinaryOp::LessOrEqual)
        };
        if is_negated {
            emit!(self.writer.text, "xori {result}, {result}, 1");
        }
    }

    /// Goes to `target` if the relation has the truth value `wanted`. A far one takes a jump as well.
    fn branch(
        &mut self,
        at: usize,
        target: Operand,
        (relation, wanted): (BinaryOp, bool),
        a: Operand,
        b: Operand,
    ) {
        let is_far = self.labels[&target].abs_diff(at) > self.table.branch_reach;
        let (mut label, wanted, ty) =
            (self.writer.label(target), wanted != is_far, self.writer.type_of(a));
        if is_far {
            label = self.own_label();
        }
        if ty.is_floating() {
            let holds_if_yes = self.test_reals(relation, a, b);
            self.put(Operation::BranchIf(holds_if_yes == wanted), ty, &[&label]);
        } else {
            let (left, right) = (self.in_register(a, 0), self.in_register(b, 1));
            let name = match if wanted { relation } else { relation.opposite() } {
                BinaryOp::Less => "blt",
                BinaryOp::LessOrEqual => "ble",
                BinaryOp::Greater => "bgt",
                BinaryOp::GreaterOrEqual => "bge",
                BinaryOp::Equal => "beq",
                _ => "bne",
            };
            let letter = if ty.is_unsigned() && !matches!(name, "beq" | "bne") { "u" } else { "" };
            emit!(self.writer.text, "{name}{letter} {left}, {right}, {label}");
        }
        if is_far {
            self.jump(target);
            self.writer.put_label(label);
        }
    }

    fn convert(&mut self, result: Register, a: Operand, to: Type) {
        let (from, mut value) = (self.writer.type_of(a), self.in_register(a, 0));
        match (from.is_floating(), to.is_floating()) {
            (true, true) => return self.put(Operation::RealOfReal(to), to, &[&result, &value]),
            (false, true) => return self.put(Operation::RealOfWhole, to, &[&result, &value]),
            (true, false) => {
                self.put(Operation::WholeOfReal, from, &[&result, &value]);
                value = result;
            }
            (false, false) => {}
        }
        if to.width() >= 4 || keeps_value(from, to) {
            return self.load(result, Place::Register(value), to);
        }
        // The bits that the type lacks are shifted out, and zeros or signs come in.
        let lacking = 32 - 8 * to.width();
        self.put(
            Operation::WithConstant(BinaryOp::ShiftLeft, false),
            to,
            &[&result, &value, &lacking],
        );
        self.put(
            Operation::WithConstant(BinaryOp::ShiftRight, to.is_unsigned()),
            to,
            &[&result, &result, &lacking],
        );
    }

    fn call(&mut self, function: Operand) {
        let Place::AddressOf(Address::Labelled(label)) = self.writer.place(function) else {
            let pointer = self.in_register(function, 0);
            return self.put(Operation::CallThrough, Type::INT, &[&pointer]);
        };
        let name = function.as_symbol().map_or("", |id| self.writer.linker.label_of(id));
        let spelling =
            self.writer.options.machine.primitive(name).unwrap_or((self.table.of)(Operation::Call));
        self.spell(spelling, Type::INT, &[&label]);
    }
}
