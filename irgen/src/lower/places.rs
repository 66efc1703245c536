//! Variables and array elements (Dragon book, sections 6.4.3 and 6.4.4).
//!
//! An element is found by its offset in bytes from the start of its array. For `int a[2][3]`, a row
//! is 12 bytes wide:
//!
//! ```text
//!   a[i][j]       t1 = i * 12
//!                 t2 = j * 4
//!                 t3 = t1 + t2
//!                 t4 = a[t3]
//! ```

use super::{Lowering, NONE};
use crate::ast::{Kind, NodeId};
use crate::ir::{Op, Operand};
use crate::symbols::SymbolId;
use crate::types::BinaryOp;
use crate::value::{NO_BOUND, Value};
use complab_source::internal::with_growing_stack;

/// The attributes of the book's L: a variable, or an array with the offset of a part of it.
#[derive(Clone, Copy)]
pub(super) struct Place {
    /// `L.array`, or the variable.
    pub symbol: SymbolId,
    /// `L.addr`, if there is an index.
    pub offset: Option<Operand>,
    index_count: usize,
}

impl Place {
    pub fn name(self) -> Operand {
        Operand::symbol(self.symbol)
    }
}

impl Lowering<'_> {
    /// Generates the code that computes the offset of `l` (figure 6.22).
    #[inline]
    pub(super) fn place(&mut self, l: NodeId) -> Place {
        if self.ast[l].kind == Kind::Index {
            return with_growing_stack(|| self.indexed_place(l));
        }
        Place { symbol: self.symbol_at_start(l), offset: None, index_count: 0 }
    }

    /// L → id [ E ] and L → L1 [ E ]
    ///
    /// ```text
    ///           L1.code
    ///           E.code
    ///           t = E.addr * L.type.width
    ///           L.addr = L1.addr + t
    /// ```
    fn indexed_place(&mut self, l: NodeId) -> Place {
        let [l1, e] = self.ast.parts(l);
        let outer = self.place(l1);
        let index = self.value(e);
        let mut offset = self.times_width(index, outer, e);
        if let Some(outer_offset) = outer.offset {
            offset = self.compute(Op::Binary(BinaryOp::Add), outer_offset, offset, e);
        }
        Place { symbol: outer.symbol, offset: Some(offset), index_count: outer.index_count + 1 }
    }

    /// `index * width`, for an index into `outer`.
    fn times_width(&mut self, index: Operand, outer: Place, e: NodeId) -> Operand {
        let dimensions = self.symbols.dimensions(outer.symbol);
        let indices_used = dimensions.len().min(outer.index_count + 1);
        let elements = self.symbols.elements(outer.symbol, indices_used) as u32;
        let width = elements * self.symbols[outer.symbol].ty.width();
        // In a plain array of `char`, the index is the offset.
        if width <= 1 && dimensions.len() <= 1 {
            return index;
        }
        // The width also carries the bound that the interpreter checks. The array itself bounds the
        // first index, so arrays of any length share that product.
        let bound = match dimensions.get(outer.index_count) {
            Some(&length) if outer.index_count > 0 => length,
            _ => NO_BOUND,
        };
        let stride = self.pool.constant(Value::Stride { width, bound });
        self.compute(Op::Binary(BinaryOp::Multiply), index, stride, e)
    }

    /// Whether `place` is a whole array or a row of one, and not one value.
    pub(super) fn is_array(&self, place: Place) -> bool {
        place.index_count < self.symbols.dimensions(place.symbol).len()
    }

    /// E → L
    ///
    /// ```text
    ///           L.code
    ///           t = L.array [ L.addr ]
    /// ```
    ///
    /// As in C, the value of a row is its address.
    pub fn element_value(&mut self, l: NodeId) -> Operand {
        let place = self.place(l);
        let op = if self.is_array(place) { Op::Address } else { Op::Load };
        self.compute(op, place.name(), place.offset.unwrap_or(NONE), l)
    }

    /// E → & L
    pub fn address_of(&mut self, e: NodeId) -> Operand {
        let place = self.place(self.ast.last_child(e));
        // The name of an array is its address already.
        if place.offset.is_none() && self.is_array(place) {
            return place.name();
        }
        self.compute(Op::Address, place.name(), place.offset.unwrap_or(NONE), e)
    }

    /// `x = value`, or `a[offset] = value`.
    #[inline]
    pub(super) fn store(&mut self, place: Place, value: Operand, node: NodeId) {
        match place.offset {
            Some(offset) => self.emit(Op::Store, place.name(), offset, value, node),
            None => self.copy(place.name(), value, node),
        }
    }
}
