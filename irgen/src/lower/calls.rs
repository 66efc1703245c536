//! Calls (Dragon book, section 6.9).

use super::expressions::Wanted;
use super::other_rules::Results;
use super::{Lowering, NONE};
use crate::ast::{Kind, NodeId};
use complab_source::Span;
use complab_tac::ir::{Op, Operand};
use complab_tac::library;
use complab_tac::symbols::Storage;
use complab_tac::types::{Signature, Type};
use smallvec::smallvec;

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
    /// own. In place of `id` there may be a pointer to a function.
    pub(super) fn call(&mut self, node: NodeId, wanted: Wanted) -> Operand {
        let parts =
            if self.ast[node].kind.is_leaf() { smallvec![node] } else { self.ast.children(node) };
        let (callee, arguments) = (parts[0], &parts[1..]);
        if let Some(&standard) = self.found.standard_calls.get(&node) {
            return self.standard_call(node, standard, arguments);
        }
        if self.ast[callee].kind.is_leaf() && self.found.routines.contains_key(&self.symbol(callee))
        {
            return self.routine_call(node, self.symbol(callee), arguments, wanted);
        }
        let mut function =
            if self.ast[callee].kind == Kind::Symbol && !self.is_indirect(self.symbol(callee)) {
                Operand::symbol(self.symbol(callee))
            } else {
                self.value(callee)
            };
        if function.is_constant() {
            function = self.compute(Op::Copy, function, NONE, callee);
        }
        if self.other_rules.is_some() {
            return self.call_by_other_rules(node, function, arguments, wanted);
        }
        let addresses = self.arguments(callee, arguments);
        let result = self.result_of_call(node, function, wanted);
        self.emit_call(result, function, &addresses, node);
        result
    }

    /// With another way to pass parameters, or with dynamic scope.
    fn call_by_other_rules(
        &mut self,
        node: NodeId,
        function: Operand,
        arguments: &[NodeId],
        wanted: Wanted,
    ) -> Operand {
        let (callee, named) = (self.ast.children(node)[0], function.as_symbol());
        let count = named.map_or(0, |named| self.symbols.parameters(named).len());
        let parameter =
            |own: &Self, place: usize| own.other_parameter(named?, count.checked_sub(place + 1)?);
        let (mut addresses, mut results) = (Vec::new(), Results::default());
        if (0..arguments.len()).all(|place| parameter(self, place).is_none()) {
            addresses = self.arguments(callee, arguments);
        }
        for (place, &e) in arguments.iter().enumerate().skip(addresses.len()) {
            addresses.push(match parameter(self, place) {
                Some(parameter) => self.other_argument(parameter, e, &mut results),
                None => {
                    let ty = self.argument_type(callee, place, e);
                    self.value_to_store(e, ty)
                }
            });
        }
        let result = self.result_of_call(node, function, wanted);
        // The library sees none of the program's names, unless it is given a function to call.
        let is_library = named.is_some_and(|named| self.symbols[named].storage == Storage::BuiltIn);
        let is_function = |&e: &NodeId| self.types().signature(self.ast[e].ty).is_some();
        let lent =
            (!is_library || arguments.iter().any(is_function)).then(|| self.lend_variables(node));
        self.emit_call(result, function, &addresses, node);
        if let Some(lent) = lent {
            self.take_back(lent, node);
        }
        self.copy_back(results, node);
        result
    }

    fn result_of_call(&mut self, node: NodeId, function: Operand, wanted: Wanted) -> Operand {
        match wanted {
            Wanted::Value => {
                self.temporary_for(self.ast[node].ty, self.shown_result(function, node), node)
            }
            Wanted::EffectOnly => NONE,
        }
    }

    /// C leaves the order of the arguments open. Where it can matter, a C program gets gcc's order,
    /// which is from the right.
    fn arguments(&mut self, callee: NodeId, arguments: &[NodeId]) -> Vec<Operand> {
        let is_fixed = |e: NodeId| match self.ast[e].kind {
            Kind::Symbol => !self.symbols.is_static(self.symbol(e)) || self.ast[e].ty.is_array(),
            kind => kind == Kind::Literal,
        };
        let first_effect = if self.conventions.is_program
            && arguments.iter().filter(|&&e| !is_fixed(e)).count() > 1
        {
            arguments.iter().position(|&e| self.ast.has_side_effect(e))
        } else {
            None
        };
        let mut addresses = vec![NONE; arguments.len()];
        for turn in 0..arguments.len() {
            let position = if first_effect.is_some() { arguments.len() - 1 - turn } else { turn };
            let e = arguments[position];
            let ty = self.argument_type(callee, position, e);
            let mut address = self.value_to_store(e, ty);
            // A call further left may change a global variable.
            let is_global = address
                .as_symbol()
                .is_some_and(|id| self.symbols.is_static(id) && self.symbols[id].ty.is_scalar());
            if is_global && first_effect.is_some_and(|effect| effect < position) {
                address = self.compute(Op::Copy, address, NONE, e);
            }
            addresses[position] = address;
        }
        addresses
    }

    /// The type of a parameter. Where there is none, as in `printf`, C widens the argument.
    fn argument_type(&mut self, callee: NodeId, position: usize, e: NodeId) -> Type {
        let signature = self.types().signature(self.ast[callee].ty);
        if let Some(&parameter) = signature.and_then(|signature| signature.parameters.get(position))
        {
            return parameter;
        }
        match self.type_of(e) {
            ty if !self.conventions.is_program => ty,
            Type::FLOAT => Type::DOUBLE,
            ty => ty.promoted(),
        }
    }

    /// The type that a reader of the listing finds for the result. A listing has no prototypes, so
    /// it shows nothing about a function that is only declared.
    fn shown_result(&self, function: Operand, node: NodeId) -> Type {
        match function.as_symbol() {
            Some(id) if self.symbols[id].storage == Storage::Function => {
                let has_body = self.symbols[id].is_defined || self.found.awaited.contains(&id);
                let is_shown = has_body || !self.conventions.is_program;
                if is_shown { self.symbols.result_type(id) } else { Type::ANY }
            }
            _ => self.ast[node].ty,
        }
    }

    /// Calls the library routine that stands behind a statement such as `print a, b`.
    pub fn call_library(
        &mut self,
        result: Operand,
        name: &'static str,
        addresses: &[Operand],
        node: NodeId,
    ) {
        let routine = *self.library.entry(name).or_insert_with(|| {
            let ty = match library::find(name) {
                Some(found) => found.ty(&mut self.symbols.types, &mut Default::default()),
                None => self.symbols.types.function(Signature::open(Type::ANY)),
            };
            self.symbols.add(name, 1, ty, Storage::BuiltIn, Span::default())
        });
        self.emit_call(result, Operand::symbol(routine), addresses, node);
    }

    /// The result of a routine of the library, in the type `ty`.
    pub fn library_value(
        &mut self,
        name: &'static str,
        addresses: &[Operand],
        ty: Type,
        node: NodeId,
    ) -> Operand {
        let is_shown = ty == Type::DOUBLE && !library::HIDDEN_ROUTINES.contains(&name);
        let result = if is_shown || ty == Type::ANY {
            self.new_temporary()
        } else {
            self.declared_temporary(ty, node)
        };
        self.call_library(result, name, addresses, node);
        result
    }

    pub fn emit_call(
        &mut self,
        result: Operand,
        function: Operand,
        addresses: &[Operand],
        node: NodeId,
    ) {
        for &address in addresses {
            self.emit(Op::Param, NONE, address, NONE, node);
        }
        self.emit(Op::Call, result, function, Operand::small(addresses.len() as i32), node);
    }
}
