//! The actions that find an address, and that load or store there.

use super::actions::{Action, Field, Index, Register, Two};
use super::translator::{Source, Translator, Typed};
use super::values::is_plain;
use crate::ir::{Op, Stride};
use crate::operators::BinaryOp;
use crate::run::image::{Home, Slot};
use crate::types::Type;

/// `base + index + offset`
#[derive(Clone, Copy)]
pub(super) struct Place {
    base: Register,
    index: Option<Index>,
    offset: i32,
}

/// An offset that is a sum of scaled indices and a constant, as that of `m[i][j].x`.
#[derive(Default)]
struct Sum {
    indices: Vec<(Home, Stride)>,
    constant: i32,
}

/// For an offset that is in bytes already.
const BYTES: Stride = Stride { width: 1, bound: None, first: 0 };

impl Translator<'_> {
    /// The place of a variable whose address is taken.
    pub fn variable_place(&mut self, slot: Slot) -> Option<Place> {
        Some(Place { base: self.read_slot(slot)?, index: None, offset: 0 })
    }

    /// The place of `base[offset]`, and the type that lies there. `other` is the type of the other
    /// side of the instruction.
    pub fn place(&mut self, base: Home, offset: Home, other: Type) -> Option<(Place, Type)> {
        let (base_type, mut base) = self.base(base)?;
        // Only a pointer to a scalar says what it points to, and only there must offsets fit it.
        let (ty, alignment) = match self.image.program.access_type(base_type, Type::VOID) {
            Type::VOID => (other, 1),
            element => (element, element.width()),
        };
        if !is_plain(ty) {
            return None;
        }

        let mut sum = Sum::default();
        let is_aligned = self.add_terms(offset, &mut sum).is_some()
            && sum.constant % alignment as i32 == 0
            && sum.indices.iter().all(|(_, stride)| stride.width % alignment == 0);
        if !is_aligned {
            let bytes = self.operand(offset).filter(|bytes| bytes.ty.is_integer())?;
            let register = self.register_of(bytes.source)?;
            if alignment > 1 {
                self.emit(Action::CheckAligned(register, alignment as u8 - 1));
            }
            return Some((Place { base, index: Some(index(register, 0, BYTES)), offset: 0 }, ty));
        }

        let mut last = None;
        for (home, stride) in sum.indices {
            if let Some(row) = last {
                let to = self.scratch()?;
                self.emit(Action::Row(Two { to, a: base }, row));
                base = to;
            }
            last = Some(self.index(home, stride)?);
        }
        Some((Place { base, index: last, offset: sum.constant }, ty))
    }

    /// A pointer, an array or a record, with the register that has its address.
    fn base(&mut self, home: Home) -> Option<(Type, Register)> {
        if let Home::Whole(ty, slot) = home {
            return Some((ty, self.read_slot(slot)?));
        }
        let pointer = self.operand(home).filter(|value| value.ty.is_pointer())?;
        Some((pointer.ty, self.register_of(pointer.source)?))
    }

    /// Adds an offset to `sum`, if it has that form. This emits nothing.
    fn add_terms(&self, offset: Home, sum: &mut Sum) -> Option<()> {
        let constant = match (offset, self.definition_of(offset)) {
            (Home::Nowhere, _) => 0,
            (Home::Constant(ty, bits), _) if ty.is_integer() => bits as i64,
            (Home::Plain(Type::LONG, _), Some(step)) => match (step.instruction.op, step.a, step.b)
            {
                (Op::Binary(_), Home::Constant(ty, bits), Home::Stride(stride))
                    if ty.is_integer() =>
                {
                    stride.offset(bits as i64)?
                }
                (Op::Binary(_), index, Home::Stride(stride)) => {
                    sum.indices.push((index, stride));
                    0
                }
                // With one side a `long`, the sum does not wrap.
                (Op::Binary(BinaryOp::Add), a, b)
                    if a.ty() == Type::LONG || b.ty() == Type::LONG =>
                {
                    self.add_terms(a, sum)?;
                    return self.add_terms(b, sum);
                }
                _ => return None,
            },
            _ => return None,
        };
        sum.constant = sum.constant.checked_add(constant.try_into().ok()?)?;
        Some(())
    }

    fn index(&mut self, home: Home, stride: Stride) -> Option<Index> {
        let (home, bias) = self.without_bias(home).unwrap_or((home, 0));
        let value = self.operand(home).filter(|value| value.ty.is_integer())?;
        Some(index(self.register_of(value.source)?, bias, stride))
    }

    /// Takes `i - 1` apart. An index is used only if it is small, so the sum cannot have wrapped.
    fn without_bias(&self, index: Home) -> Option<(Home, i16)> {
        let step = self.definition_of(index)?;
        let Home::Constant(Type::INT | Type::LONG, bits) = step.b else { return None };
        let bias = i16::try_from(bits as i64).ok()?;
        if !index.ty().is_integer() || index.ty().width() < 4 {
            return None;
        }
        match step.instruction.op {
            Op::Binary(BinaryOp::Add) => Some((step.a, bias)),
            Op::Binary(BinaryOp::Subtract) => Some((step.a, bias.checked_neg()?)),
            _ => None,
        }
    }

    /// `index * stride`
    pub fn scaled(&mut self, index: Home, stride: Stride, to: Register) -> Option<Typed> {
        if let Home::Constant(ty, bits) = index
            && ty.is_integer()
        {
            return Some(Typed::constant(Type::LONG, stride.offset(bits as i64)? as u64));
        }
        let index = self.index(index, stride)?;
        self.emit(Action::Scale(to, index));
        Some(Typed::in_register(Type::LONG, to))
    }

    /// `&a`, or `&a[b]`
    pub fn address(&mut self, a: Home, b: Home, to: Register) -> Option<Typed> {
        let types = self.image.program.types();
        let (ty, start) = match a {
            Home::Boxed(ty, slot) if b == Home::Nowhere => {
                (types.known_pointer_to(ty), self.read_slot(slot)?)
            }
            Home::Whole(ty, slot) if ty.is_record() => {
                (types.known_pointer_to(ty), self.read_slot(slot)?)
            }
            _ => self.base(a)?,
        };
        if b == Home::Nowhere {
            return Some(Typed::in_register(ty, start));
        }
        let offset = self.operand(b).filter(|offset| offset.ty.is_integer())?;
        let registers = self.three(to, Source::Register(start), offset.source)?;
        self.emit(Action::Address(registers));
        Some(Typed::in_register(ty, to))
    }

    pub fn load(&mut self, Place { base, index, offset }: Place, ty: Type, to: Register) -> Typed {
        let field = Field { value: to, base, offset };
        self.emit(match (ty.width(), index) {
            (1, None) => Action::LoadField1(field),
            (2, None) => Action::LoadField2(field),
            (4, None) => Action::LoadField4(field),
            (_, None) => Action::LoadField8(field),
            (1, Some(index)) => Action::LoadElement1(field, index),
            (2, Some(index)) => Action::LoadElement2(field, index),
            (4, Some(index)) => Action::LoadElement4(field, index),
            (_, Some(index)) => Action::LoadElement8(field, index),
        });
        if ty == Type::FLOAT {
            self.emit(Action::UnpackFloat(Two { to, a: to }));
        } else if ty.is_unsigned() {
            return self.wrapped(to, ty, to);
        }
        Typed::in_register(ty, to)
    }

    /// Converts a value to the type `ty`, and stores it.
    pub fn store(
        &mut self,
        Place { base, index, offset }: Place,
        ty: Type,
        value: Typed,
    ) -> Option<()> {
        let to = self.scratch()?;
        let converted = self.converted(value, ty, to)?;
        let mut value = self.register_of(converted.source)?;
        if ty == Type::FLOAT {
            self.emit(Action::PackFloat(Two { to, a: value }));
            value = to;
        }
        let field = Field { value, base, offset };
        self.emit(match (ty.width(), index) {
            (1, None) => Action::StoreField1(field),
            (2, None) => Action::StoreField2(field),
            (4, None) => Action::StoreField4(field),
            (_, None) => Action::StoreField8(field),
            (1, Some(index)) => Action::StoreElement1(field, index),
            (2, Some(index)) => Action::StoreElement2(field, index),
            (4, Some(index)) => Action::StoreElement4(field, index),
            (_, Some(index)) => Action::StoreElement8(field, index),
        });
        Some(())
    }
}

/// The bound also keeps the product within 31 bits, as [`Stride::offset`] demands.
fn index(register: Register, bias: i16, stride: Stride) -> Index {
    let most = i32::MAX as u32 / stride.width.max(1);
    Index { register, bias, width: stride.width, bound: stride.bound.unwrap_or(most).min(most) }
}
