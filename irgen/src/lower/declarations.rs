//! Initialisers. A declaration without one has no code.

use super::{Lowering, NONE};
use crate::ast::NodeId;
use crate::check::Element;
use crate::ir::{Op, Operand};
use crate::symbols::{Storage, SymbolId};
use crate::types::BinaryOp;
use crate::value::Value;

/// Up to this many elements that an initialiser leaves out are zeroed one by one, and more by a
/// loop.
const FEW_ELEMENTS: u64 = 8;

impl Lowering<'_> {
    /// T id = E has the code of the assignment id = E.
    pub fn initialise(&mut self, declarator: NodeId) {
        let Some(initialiser) = self.ast.initialiser(declarator) else { return };
        let variable = self.symbol_at_start(declarator);
        if self.symbols.dimensions(variable).is_empty() {
            let value = self.value_to_store(initialiser, self.symbols[variable].ty);
            self.copy(Operand::symbol(variable), value, declarator);
        } else {
            self.initialise_array(variable, declarator, initialiser);
        }
    }

    /// T id [ n ] = { E1, E2, … } stores each element: first the zeros, then the characters of
    /// strings, then the rest.
    fn initialise_array(&mut self, array: SymbolId, declarator: NodeId, initialiser: NodeId) {
        let elements = &self.checked.elements[&array];
        // A global array starts with zeros.
        if self.symbols[array].storage != Storage::Global {
            self.zero_missing_elements(array, elements, declarator);
        }
        for &element in elements {
            if let Element::Byte(index, byte) = element {
                let character = self.pool.constant(Value::Char(byte as i8));
                self.store_element(array, index, character, initialiser);
            }
        }
        for &element in elements {
            if let Element::Value(index, e) = element {
                let value = self.value_to_store(e, self.symbols[array].ty);
                self.store_element(array, index, value, e);
            }
        }
    }

    fn zero_missing_elements(&mut self, array: SymbolId, given: &[Element], node: NodeId) {
        let count = self.symbols.elements(array, 0);
        if count - given.len() as u64 > FEW_ELEMENTS {
            self.zero_all_elements(array, node);
            return;
        }
        let mut given_indices = given.iter().map(|element| element.place()).peekable();
        for index in 0..count as u32 {
            if given_indices.next_if_eq(&index).is_none() {
                self.store_element(array, index, Operand::small(0), node);
            }
        }
    }

    /// ```text
    ///           t = 0
    ///   begin:  a[t] = 0
    ///           t = t + width
    ///           if t < size goto begin
    /// ```
    fn zero_all_elements(&mut self, array: SymbolId, node: NodeId) {
        let width = self.symbols[array].ty.width();
        let size = self.symbols.elements(array, 0) as u32 * width;
        let size = self.pool.constant(Value::Int(size as i32));
        let begin = self.new_label();

        let t = self.compute(Op::Copy, Operand::small(0), NONE, node);
        self.label(begin, node);
        self.emit(Op::Store, Operand::symbol(array), t, Operand::small(0), node);
        self.emit(Op::Binary(BinaryOp::Add), t, t, Operand::small(width as i32), node);
        self.emit(Op::If(BinaryOp::Less), begin, t, size, node);
    }

    /// `array[index * width] = value`, with the product worked out.
    fn store_element(&mut self, array: SymbolId, index: u32, value: Operand, node: NodeId) {
        let offset = index * self.symbols[array].ty.width();
        let offset = self.pool.constant(Value::Int(offset as i32));
        self.emit(Op::Store, Operand::symbol(array), offset, value, node);
    }
}
