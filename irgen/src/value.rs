//! Values and their arithmetic. The checker, the optimiser and the interpreter all compute here, so
//! they cannot disagree.

use crate::types::{BinaryOp, Scalar, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    /// What a variable holds before it is assigned.
    Unset,
    Bool(bool),
    Char(i8),
    Short(i16),
    Int(i32),
    Long(i64),
    Float(f32),
    Double(f64),
    /// `(float) n` where a float cannot hold `n`. It stays exact beside a double-precision operand,
    /// as C's `n * 1.5` is, and is rounded by any other use.
    Unrounded(i64),
    /// The width that an index is multiplied by, and the number of elements along that dimension.
    Stride {
        width: u32,
        bound: u32,
    },
    /// The offset made from an index that is out of range. Using it fails; computing it does not,
    /// so it can be hoisted.
    BadIndex {
        index: i64,
        bound: u32,
    },
    /// A string literal, by its number in the program.
    Text(u32),
    /// An array from one of its elements on.
    Array {
        array: u32,
        first: u32,
    },
    /// The address of a variable.
    Address {
        slot: u32,
        ty: Scalar,
    },
}

/// Why an operation has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    DivisionByZero,
    NeedsIntegers,
    NotANumber,
}

/// The bound of a dimension whose size only the array knows.
pub(crate) const NO_BOUND: u32 = u32::MAX;

impl Value {
    pub fn zero(ty: Scalar) -> Value {
        Value::Int(0).convert(ty).unwrap_or(Value::Int(0))
    }

    /// The type of a number.
    pub fn ty(self) -> Option<Scalar> {
        Some(match self {
            Value::Bool(_) => Scalar::Bool,
            Value::Char(_) => Scalar::Char,
            Value::Short(_) => Scalar::Short,
            Value::Int(_) | Value::Stride { .. } => Scalar::Int,
            Value::Long(_) => Scalar::Long,
            Value::Float(_) | Value::Unrounded(_) => Scalar::Float,
            Value::Double(_) => Scalar::Double,
            _ => return None,
        })
    }

    #[inline]
    pub fn integer(self) -> Option<i64> {
        Some(match self {
            Value::Bool(value) => value.into(),
            Value::Char(value) => value.into(),
            Value::Short(value) => value.into(),
            Value::Int(value) => value.into(),
            Value::Long(value) => value,
            Value::Stride { width, .. } => width.into(),
            _ => return None,
        })
    }

    pub fn double(self) -> Result<f64, Fault> {
        match self {
            Value::Float(value) => Ok(value.into()),
            Value::Unrounded(value) => Ok((value as f32).into()),
            Value::Double(value) => Ok(value),
            _ => self.integer().map(|value| value as f64).ok_or(Fault::NotANumber),
        }
    }

    fn single(self) -> Result<f32, Fault> {
        self.integer()
            .map_or_else(|| self.double().map(|value| value as f32), |value| Ok(value as f32))
    }

    #[inline]
    pub fn is_true(self) -> Result<bool, Fault> {
        match self {
            Value::Int(value) => Ok(value != 0),
            _ => self.double().map(|value| value != 0.0),
        }
    }

    /// The value as a variable of type `to` holds it.
    #[inline]
    pub fn convert(self, to: Scalar) -> Result<Value, Fault> {
        let whole = || self.integer().map_or_else(|| self.double().map(|value| value as i64), Ok);
        Ok(match to {
            Scalar::Int => Value::Int(whole()? as i32),
            Scalar::Bool => Value::Bool(self.is_true()?),
            Scalar::Char => Value::Char(whole()? as i8),
            Scalar::Short => Value::Short(whole()? as i16),
            Scalar::Long => Value::Long(whole()?),
            Scalar::Float => Value::Float(self.single()?),
            Scalar::Real | Scalar::Double => Value::Double(self.double()?),
            Scalar::Any | Scalar::Void | Scalar::Error => self,
        })
    }

    /// The instruction `(to) self`.
    pub fn cast(self, to: Scalar) -> Result<Value, Fault> {
        match self.integer() {
            Some(whole) if to == Scalar::Float && whole as f32 as i128 != i128::from(whole) => {
                Ok(Value::Unrounded(whole))
            }
            _ => self.convert(to),
        }
    }

    pub fn unary(self, op: UnaryOp) -> Result<Value, Fault> {
        let ty = self.ty().ok_or(Fault::NotANumber)?.promoted();
        match (op, self.integer()) {
            (UnaryOp::Not, _) => Ok(Value::Int((!self.is_true()?).into())),
            (UnaryOp::Negate, Some(value)) => Value::Long(value.wrapping_neg()).convert(ty),
            (UnaryOp::Negate, None) => Value::Double(-self.double()?).convert(ty),
            (UnaryOp::Complement, Some(value)) => Value::Long(!value).convert(ty),
            (UnaryOp::Complement, None) => Err(Fault::NeedsIntegers),
        }
    }

    #[inline]
    pub fn binary(self, op: BinaryOp, right: Value) -> Result<Value, Fault> {
        match (self, right) {
            (Value::Int(a), Value::Int(b)) if op != BinaryOp::RealDivide => {
                on_integers(op, a.into(), b.into(), 31).map(|result| Value::Int(result as i32))
            }
            _ => self.mixed(op, right),
        }
    }

    fn mixed(self, op: BinaryOp, right: Value) -> Result<Value, Fault> {
        match (self, right) {
            (bad @ Value::BadIndex { .. }, _) | (_, bad @ Value::BadIndex { .. }) => {
                return Ok(bad);
            }
            (index, Value::Stride { width, bound }) => {
                let index = index.integer().ok_or(Fault::NeedsIntegers)?;
                let offset =
                    index.checked_mul(width.into()).and_then(|offset| i32::try_from(offset).ok());
                return Ok(match offset {
                    Some(offset) if (0..i64::from(bound)).contains(&index) => Value::Int(offset),
                    _ => Value::BadIndex { index, bound },
                });
            }
            _ => {}
        }
        let ty = op.operand_type(
            self.ty().ok_or(Fault::NotANumber)?,
            right.ty().ok_or(Fault::NotANumber)?,
        );
        let result = match (self.integer(), right.integer()) {
            (Some(a), Some(b)) if ty.is_integer() => {
                Value::Long(on_integers(op, a, b, ty.width() * 8 - 1)?)
            }
            _ if ty == Scalar::Float => {
                on_floats(op, self.single()?.into(), right.single()?.into())?
            }
            _ => {
                let exact = |value| {
                    if let Value::Unrounded(whole) = value {
                        Ok(whole as f64)
                    } else {
                        value.double()
                    }
                };
                on_floats(op, exact(self)?, exact(right)?)?
            }
        };
        result.convert(if op.is_relation() || matches!(op, BinaryOp::Both | BinaryOp::Either) {
            Scalar::Int
        } else {
            ty
        })
    }

    /// Tells values apart as a constant pool must: `0.0` from `-0.0`, and a NaN from nothing else.
    pub fn key(self) -> (u8, u64) {
        match self {
            Value::Float(value) => (0, value.to_bits().into()),
            Value::Double(value) => (1, value.to_bits()),
            Value::Stride { width, bound } => (2, u64::from(width) << 32 | u64::from(bound)),
            Value::Text(number) => (3, number.into()),
            _ => (4 + self.ty().map_or(0, |ty| ty as u8), self.integer().unwrap_or(0) as u64),
        }
    }
}

/// The result wraps when the caller narrows it. A shift count is taken modulo the width, as on x86.
#[inline]
fn on_integers(op: BinaryOp, a: i64, b: i64, shift_mask: u32) -> Result<i64, Fault> {
    use BinaryOp::*;
    Ok(match op {
        Add => a.wrapping_add(b),
        Subtract => a.wrapping_sub(b),
        Multiply => a.wrapping_mul(b),
        Divide | RealDivide | Remainder if b == 0 => return Err(Fault::DivisionByZero),
        Divide | RealDivide => a.wrapping_div(b),
        Remainder => a.wrapping_rem(b),
        Power => power(a, b)?,
        ShiftLeft => a << (b as u32 & shift_mask),
        ShiftRight => a >> (b as u32 & shift_mask),
        BitAnd => a & b,
        BitOr => a | b,
        BitXor => a ^ b,
        Equal => (a == b).into(),
        NotEqual => (a != b).into(),
        Less => (a < b).into(),
        GreaterOrEqual => (a >= b).into(),
        Greater => (a > b).into(),
        LessOrEqual => (a <= b).into(),
        Both => (a != 0 && b != 0).into(),
        Either => (a != 0 || b != 0).into(),
    })
}

/// A negative exponent divides, and integer division truncates.
fn power(base: i64, exponent: i64) -> Result<i64, Fault> {
    match base {
        0 if exponent < 0 => Err(Fault::DivisionByZero),
        ..=-2 | 2.. if exponent < 0 => Ok(0),
        _ => {
            let exponent = exponent.unsigned_abs();
            let square = |result: i64, bit: u32| {
                result.wrapping_mul(result).wrapping_mul(if exponent >> bit & 1 == 1 {
                    base
                } else {
                    1
                })
            };
            Ok((0..u64::BITS - exponent.leading_zeros()).rev().fold(1, square))
        }
    }
}

/// Single precision computes here too: rounding a double's exact-enough result gives the float's
/// own.
fn on_floats(op: BinaryOp, a: f64, b: f64) -> Result<Value, Fault> {
    use BinaryOp::*;
    Ok(match op {
        Add => Value::Double(a + b),
        Subtract => Value::Double(a - b),
        Multiply => Value::Double(a * b),
        Divide | RealDivide if b == 0.0 => return Err(Fault::DivisionByZero),
        Power if a == 0.0 && b < 0.0 => return Err(Fault::DivisionByZero),
        Divide | RealDivide => Value::Double(a / b),
        Power => Value::Double(a.powf(b)),
        Remainder | ShiftLeft | ShiftRight | BitAnd | BitOr | BitXor => {
            return Err(Fault::NeedsIntegers);
        }
        Equal => Value::Bool(a == b),
        NotEqual => Value::Bool(a != b),
        Less => Value::Bool(a < b),
        GreaterOrEqual => Value::Bool(a >= b),
        Greater => Value::Bool(a > b),
        LessOrEqual => Value::Bool(a <= b),
        Both => Value::Bool(a != 0.0 && b != 0.0),
        Either => Value::Bool(a != 0.0 || b != 0.0),
    })
}
