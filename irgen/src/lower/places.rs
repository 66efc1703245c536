//! Variables and array elements: addressing, loading and assigning (Dragon book, section 6.4.3).

use super::{Lowering, Task};
use crate::ast::{Kind, NodeId};
use crate::ir::{Op, Operand};
use crate::symbols::SymbolId;
use crate::types::{BinaryOp, Scalar};
use crate::value::{NO_BOUND, Value};

const NONE: Operand = Operand::NONE;

/// A variable, or with an offset one of its elements.
#[derive(Clone, Copy)]
struct Place {
    name: Operand,
    offset: Option<Operand>,
}

impl<'a> Lowering<'a> {
    fn symbol_of(&self, place: NodeId) -> SymbolId {
        SymbolId(self.ast[self.ast.first(place)].data)
    }

    /// The indices of `a[i][j]`, last first.
    fn indices(&self, place: NodeId) -> impl Iterator<Item = NodeId> + use<'a> {
        let ast = self.ast;
        let outer = std::iter::successors(Some(place), move |&node| {
            (ast[node].kind == Kind::Index).then(|| ast.parts::<2>(node)[0])
        });
        outer
            .filter(move |&node| ast[node].kind == Kind::Index)
            .map(move |node| ast.parts::<1>(node)[0])
    }

    /// Whether `place` names a row of an array, or the whole of it, and not one value.
    fn is_row(&self, place: NodeId) -> bool {
        self.indices(place).count() < self.symbols.dimensions(self.symbol_of(place)).len()
    }

    #[inline]
    pub fn offset(&mut self, mut place: NodeId) {
        let (array, rank) = (self.symbol_of(place), self.indices(place).count() as u32);
        for depth in (0..rank).rev() {
            let [outer, index] = self.ast.parts(place);
            self.then([Task::Value(index), Task::Scale { index, array, depth }]);
            place = outer;
        }
    }

    pub fn scale(&mut self, node: NodeId, array: SymbolId, depth: u32) {
        let dimensions = self.symbols.dimensions(array);
        let inner = dimensions.len().min(depth as usize + 1);
        let width = self.symbols.elements(array, inner) as u32 * self.symbols[array].ty.width();
        let is_matrix = dimensions.len() > 1;
        // The array itself bounds the first index, so arrays of any length share that product.
        let bound =
            dimensions.get(depth as usize).copied().filter(|_| depth > 0).unwrap_or(NO_BOUND);
        let mut offset = self.pop();
        if width > 1 || is_matrix {
            let stride = self.pool.constant(Value::Stride { width, bound });
            offset = self.compute(Op::Binary(BinaryOp::Multiply), offset, stride, node);
        }
        if depth > 0 {
            let outer = self.pop();
            offset = self.compute(Op::Binary(BinaryOp::Add), outer, offset, node);
        }
        self.values.push(offset);
    }

    #[inline]
    fn pop_place(&mut self, node: NodeId) -> Place {
        Place {
            name: Operand::symbol(self.symbol_of(node)),
            offset: (self.ast[node].kind == Kind::Index).then(|| self.pop()),
        }
    }

    /// The value of `a[i]`, or the address that `&x` or a row of an array stands for.
    pub fn load(&mut self, node: NodeId) -> Operand {
        let is_address = self.ast[node].kind == Kind::Address;
        let target = if is_address { self.ast.parts::<1>(node)[0] } else { node };
        let Place { name, offset } = self.pop_place(target);
        let is_row = self.is_row(target);
        if is_row && offset.is_none() {
            return name;
        }
        self.compute(
            if is_address || is_row { Op::Address } else { Op::Load },
            name,
            offset.unwrap_or(NONE),
            node,
        )
    }

    #[inline]
    fn store(&mut self, place: Place, value: Operand, node: NodeId) {
        match place.offset {
            Some(offset) => self.emit(Op::Store, place.name, offset, value, node),
            None => self.emit(Op::Copy, place.name, value, NONE, node),
        }
    }

    /// `=`, `+=` or `++`, whose operands are on the stack. Returns its value if that is `used`.
    pub fn assignment(&mut self, node: NodeId, used: bool) -> Operand {
        let (kind, ty, [last]) = (self.ast[node].kind, self.ast[node].ty, self.ast.parts(node));
        let is_step = matches!(kind, Kind::PreStep(_) | Kind::PostStep(_));
        let target = if is_step { last } else { self.ast.parts::<2>(node)[0] };
        let given = if is_step { Operand::small(1) } else { self.pop() };
        let place = self.pop_place(target);
        let (mut old, mut new, mut new_type) = (place.name, given, self.ast[last].ty);
        if let Kind::Compound(op) | Kind::PreStep(op) | Kind::PostStep(op) = kind {
            match place.offset {
                Some(offset) => old = self.compute(Op::Load, place.name, offset, target),
                None if used && matches!(kind, Kind::PostStep(_)) => {
                    old = self.compute(Op::Copy, place.name, NONE, target)
                }
                None => {}
            }
            let (op, a, b) = if is_step {
                (op, old, given)
            } else {
                self.balance(op, (old, target), (given, last))
            };
            (new, new_type) =
                (self.compute(Op::Binary(op), a, b, node), op.operand_type(ty, new_type));
        }
        let stored =
            self.assignable(new, new_type, ty, if kind == Kind::Assign { last } else { node });
        self.store(place, stored, node);
        let store_converts = stored == new && new_type != ty && ty != Scalar::Any;
        match place.offset {
            _ if !used => NONE,
            _ if matches!(kind, Kind::PostStep(_)) => old,
            None if store_converts || stored.as_symbol().is_some() => place.name,
            Some(_) if store_converts => self.compute(Op::Convert(ty), stored, NONE, node),
            // The element holds the rounded value of `(float) n`.
            Some(offset) if ty == Scalar::Float && stored != new => {
                self.compute(Op::Load, place.name, offset, node)
            }
            None if ty == Scalar::Float && stored != new => place.name,
            _ => stored,
        }
    }

    pub fn store_element(&mut self, array: SymbolId, place: u32, value: Operand, node: NodeId) {
        let offset =
            self.pool.constant(Value::Int((place * self.symbols[array].ty.width()) as i32));
        self.emit(Op::Store, Operand::symbol(array), offset, value, node);
    }

    pub fn read(&mut self, target: NodeId) {
        let place = self.pop_place(target);
        if place.offset.is_none() && !self.is_row(target) {
            return self.emit(Op::Read, place.name, NONE, NONE, target);
        }
        let address = place
            .offset
            .map_or(place.name, |offset| self.compute(Op::Address, place.name, offset, target));
        self.values.push(address);
        self.call_helper(if self.is_row(target) { "readword" } else { "read" }, 1, target);
    }
}
