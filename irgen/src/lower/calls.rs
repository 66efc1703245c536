//! Calls (Dragon book, section 6.9).

use super::expressions::Wanted;
use super::{Lowering, NONE};
use crate::ast::NodeId;
use crate::ir::{Op, Operand};
use crate::symbols::{Storage, SymbolId};
use crate::types::Scalar;
use complab_source::Span;

impl Lowering<'_> {
    /// E → id ( E1, E2, … En )
    ///
    /// ```text
    ///           E1.code … En.code
    ///           param E1.addr … param En.addr
    ///           t = call id, n
    /// ```
    ///
    /// All arguments are computed before the first `param`, as an argument may have a call of its
    /// own.
    pub(super) fn call(&mut self, node: NodeId, wanted: Wanted) -> Operand {
        let function = self.symbol_at_start(node);
        let parameter_count = self.symbols.parameters(function).len();

        let mut addresses = Vec::new();
        for (position, &argument) in self.ast.children(node)[1..].iter().enumerate() {
            // A built-in function such as `printf` has no parameters to convert to.
            if position < parameter_count {
                let parameter = self.symbols.parameter(function, position);
                addresses.push(self.value_to_store(argument, self.symbols[parameter].ty));
            } else {
                addresses.push(self.value(argument));
            }
        }
        self.emit_call(function, &addresses, wanted, node)
    }

    /// Calls the library routine that stands behind a statement such as `print a, b`.
    pub fn call_library(&mut self, name: &'static str, addresses: &[Operand], node: NodeId) {
        let declare = || self.symbols.add(name, 1, Scalar::Void, Storage::BuiltIn, Span::default());
        let routine = *self.library.entry(name).or_insert_with(declare);
        self.emit_call(routine, addresses, Wanted::EffectOnly, node);
    }

    fn emit_call(
        &mut self,
        function: SymbolId,
        addresses: &[Operand],
        wanted: Wanted,
        node: NodeId,
    ) -> Operand {
        for &address in addresses {
            self.emit(Op::Param, NONE, address, NONE, node);
        }
        let result = if wanted == Wanted::Value { self.new_temporary() } else { NONE };
        let count = Operand::small(addresses.len() as i32);
        self.emit(Op::Call, result, Operand::symbol(function), count, node);
        result
    }
}
