//! Call by reference and call by value-result. In both, the procedure gets an address, and its
//! parameter `x` means `*x`. Only the caller's code differs:
//!
//! ```text
//!   by reference       t1 = &a            by value-result      t1 = &a
//!                      param t1                                copy = *t1
//!                      call p, 1                               t2 = &copy
//!                                                              param t2
//!                                                              call p, 1
//!                                                              *t1 = copy
//! ```
//!
//! An argument that is no variable, such as `a + 1`, gets a new place that nothing else uses.

use crate::ast::{Kind, NodeId};
use crate::lower::Lowering;
use crate::lower::places::{Access, Place};
use crate::options::Passing;
use complab_tac::ir::{Op, Operand};
use complab_tac::symbols::{Storage, SymbolId};
use complab_tac::types::Type;

/// What is to be copied back after a call: each variable of the caller, and its copy.
#[derive(Default)]
pub(in crate::lower) struct Results(Vec<(Place, Place)>);

impl Lowering<'_> {
    /// The parameter of `function` with this many others after it, if that is not passed by value.
    pub(in crate::lower) fn other_parameter(
        &self,
        function: SymbolId,
        later: usize,
    ) -> Option<SymbolId> {
        let parameter = *self.symbols.parameters(function).iter().rev().nth(later)?;
        self.other_rules.as_ref()?.parameters.contains_key(&parameter).then_some(parameter)
    }

    /// What stands for the argument `e` of such a parameter.
    pub(in crate::lower) fn other_argument(
        &mut self,
        parameter: SymbolId,
        e: NodeId,
        results: &mut Results,
    ) -> Operand {
        let (passing, ty) = (self.other_rules().passing, self.other_rules().parameters[&parameter]);
        if passing == Passing::Name {
            return self.closure_for(e, ty);
        }
        if !self.is_variable_of_type(e, ty) {
            let value = self.value_to_store(e, ty);
            let place = self.new_local("argument", ty, e);
            self.store(place, value, e);
            return self.address(place, e);
        }
        let place = self.place(e, Access::Contents);
        let address = self.address(place, e);
        if passing == Passing::Reference {
            return address;
        }
        // The address is worked out before the call, which may change the `i` of `v[i]`.
        let variable = Place::target(self.kept(address, e), ty);
        let (copy, value) = (self.new_local("copy", ty, e), self.load(variable, e));
        self.store(copy, value, e);
        results.0.push((variable, copy));
        self.address(copy, e)
    }

    /// From left to right. So in `p(a, a)` the second parameter has the last word.
    pub(in crate::lower) fn copy_back(&mut self, results: Results, node: NodeId) {
        for (variable, copy) in results.0 {
            self.store(variable, copy.base, node);
        }
    }

    /// Whether the procedure may assign `e` itself.
    pub(super) fn is_variable_of_type(&self, e: NodeId, ty: Type) -> bool {
        let is_place = match self.ast[e].kind {
            Kind::Symbol => self.symbols[self.symbol(e)].storage != Storage::Constant,
            kind => matches!(kind, Kind::Index | Kind::Dot | Kind::Arrow | Kind::Dereference),
        };
        is_place && !self.ast[e].ty.is_const() && self.ast[e].ty.unqualified() == ty
    }

    /// The value that a name has now, where a call cannot change it.
    fn kept(&mut self, address: Operand, node: NodeId) -> Operand {
        if address.as_symbol().is_none_or(|id| self.symbols[id].storage == Storage::Temporary) {
            return address;
        }
        self.compute(Op::Copy, address, Operand::NONE, node)
    }
}
