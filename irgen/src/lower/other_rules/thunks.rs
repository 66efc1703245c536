//! Call by name, as in Algol 60. The argument is evaluated anew each time that the parameter is used.
//!
//! So the caller passes a *thunk*: a little function that works out the argument's address. The thunk
//! finds the caller's variables through a record, the *closure*:
//!
//! ```text
//!   p(v[i])            closure                  thunk(env):   t1 = env[8]
//!                      ┌──────┐                               t2 = *t1
//!   the parameter ───▶ │ code │──▶ thunk                      t3 = t2 * 4
//!                      │ i    │──▶ the caller's i             t4 = &v[t3]
//!                      └──────┘                               return t4
//! ```
//!
//! The value of an argument that is no variable goes into the closure, and has its address there.

use super::{OtherRules, offset_of};
use crate::ast::{Ast, Kind, NodeId};
use crate::lower::expressions::Wanted;
use crate::lower::places::{Access, Place};
use crate::lower::{Lowering, NONE};
use complab_source::{Code, Diagnostic, Diagnostics};
use complab_tac::ir::{Op, Operand};
use complab_tac::symbols::{Scope, Storage, SymbolId, Symbols};
use complab_tac::types::{Member, Signature, Type};

/// A thunk that has no code yet.
#[derive(Clone)]
pub(in crate::lower) struct Thunk {
    pub argument: NodeId,
    /// The type of the parameter.
    ty: Type,
    function: SymbolId,
    /// The variables whose addresses follow `code` in its closure.
    variables: Vec<SymbolId>,
}

/// The type of `code`, for a parameter of the type `ty`.
pub(super) fn code_type(symbols: &mut Symbols, ty: Type) -> Type {
    let (result, env) = (symbols.types.pointer_to(ty), symbols.types.pointer_to(Type::VOID));
    let signature =
        Signature { parameters: vec![env], is_prototype: true, ..Signature::open(result) };
    let function = symbols.types.function(signature);
    symbols.types.pointer_to(function)
}

/// The code of these needs names of the caller that no closure has.
pub(super) fn report_what_cannot_wait(
    ast: &Ast,
    symbols: &Symbols,
    rules: &OtherRules,
    diagnostics: &mut Diagnostics,
) {
    let mut last_obstacle = None;
    for node in (0..ast.nodes.len() as u32).map(NodeId) {
        if ast[node].kind == Kind::CompoundLiteral || symbols.types.has_variable_size(ast[node].ty)
        {
            last_obstacle = Some(node);
        }
        let callee = ast[ast.first(node)];
        if ast[node].kind == Kind::Call
            && callee.kind == Kind::Symbol
            && let Some(obstacle) = last_obstacle.take_if(|obstacle| obstacle.0 > ast.first(node).0)
            && symbols
                .parameters(SymbolId(callee.data))
                .iter()
                .any(|own| rules.parameters.contains_key(own))
        {
            let message =
                "a call by name cannot have a compound literal or an array of variable length";
            diagnostics.push(Diagnostic::new(Code::OutsideLanguage, ast[obstacle].span, message));
        }
    }
}

impl Lowering<'_> {
    /// In the caller: fills a closure for the argument `e`, and returns its address.
    pub(super) fn closure_for(&mut self, e: NodeId, ty: Type) -> Operand {
        // A parameter that is handed on has its closure already.
        if self.ast[e].kind == Kind::Symbol
            && self
                .other_rules
                .as_ref()
                .is_some_and(|rules| rules.parameters.get(&self.symbol(e)) == Some(&ty))
        {
            return self.closure_of(self.symbol(e), e);
        }
        let variables = self.variables_in(e);
        let mut members = vec![Member::new("code", code_type(self.symbols, ty))];
        let mut addresses = Vec::new();
        for &variable in &variables {
            let (address, pointer) = self.address_for_closure(variable, e);
            let name = format!("{}_{}", self.symbols.source_name(variable), members.len());
            members.push(Member::new(&name, pointer));
            addresses.push(address);
        }
        if !self.is_variable_of_type(e, ty) {
            members.push(Member::new("value", ty));
        }
        let name = self.other_rules().names.fresh("thunk");
        let record = self.symbols.types.new_record(&format!("{name}_closure"), false, 0);
        self.symbols.types.lay_out(record, members);
        let function = self.declare_thunk(&name, record, ty, e);
        self.other_rules().thunks.push(Thunk { argument: e, ty, function, variables });

        let closure = self.new_local("closure", record, e);
        addresses.insert(0, self.compute(Op::Address, Operand::symbol(function), NONE, e));
        for (member, address) in addresses.into_iter().enumerate() {
            let place = self.member_of(closure, member, e);
            self.store(place, address, e);
        }
        let code = self.member_of(closure, 0, e);
        self.address(code, e)
    }

    /// The variables of `e` that a function of its own could not name.
    fn variables_in(&self, e: NodeId) -> Vec<SymbolId> {
        let mut variables = Vec::new();
        for node in &self.ast.nodes[self.ast.first(e).0 as usize..=e.0 as usize] {
            if !matches!(node.kind, Kind::Symbol | Kind::BareCall) {
                continue;
            }
            let id = SymbolId(node.data);
            if let Some(parent) = self.found.routines.get(&id).and_then(|routine| routine.parent) {
                // A nested routine needs its access link.
                variables.extend(self.found.routines[&parent].frame);
            } else if !self.is_dynamic(id)
                && matches!(
                    self.symbols[id].storage,
                    Storage::Local | Storage::Parameter | Storage::Field
                )
            {
                variables.push(id);
            }
        }
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// What a closure keeps of a variable, and its type. Of a name parameter that is its own closure.
    fn address_for_closure(&mut self, variable: SymbolId, node: NodeId) -> (Operand, Type) {
        if self.other_rules().parameters.contains_key(&variable) {
            return (self.closure_of(variable, node), self.symbols[variable].ty);
        }
        let owner = self.symbols.owner(variable);
        let place = match owner.filter(|owner| {
            self.found.routines.get(owner).is_some_and(|own| own.frame == Some(variable))
        }) {
            Some(owner) => self.frame_of(owner, node),
            None => self.place_of(variable, node),
        };
        let place = self.settled(place, node);
        (self.address(place, node), self.symbols.types.pointer_to(place.ty))
    }

    fn declare_thunk(&mut self, name: &str, record: Type, ty: Type, node: NodeId) -> SymbolId {
        let (symbols, span) = (&mut *self.symbols, self.ast[node].span);
        let (result, pointer) = (symbols.types.pointer_to(ty), symbols.types.pointer_to(record));
        let signature =
            Signature { parameters: vec![pointer], is_prototype: true, ..Signature::open(result) };
        let function_type = symbols.types.function(signature);
        let function = symbols.add(name, 1, function_type, Storage::Function, span);
        (symbols[function].is_defined, symbols[function].is_hidden) = (true, true);

        let name = self.other_rules().names.fresh("env");
        let symbols = &mut *self.symbols;
        let env = symbols.add(&name, 1, pointer, Storage::Parameter, span);
        symbols.scopes.push(Scope { function: Some(function), block: 0 });
        (symbols[env].scope, symbols[env].is_hidden) = (symbols.scopes.len() as u32 - 1, true);
        symbols.set_parameters(function, [env]);
        function
    }

    fn member_of(&mut self, record: Place, member: usize, node: NodeId) -> Place {
        let ty = self.types().record(record.ty).map_or(Type::ERROR, |own| own.members[member].ty);
        self.settled(record.part(offset_of(self.symbols, record.ty, member), ty), node)
    }

    /// The code of a thunk.
    pub(in crate::lower) fn thunk(
        &mut self,
        Thunk { argument: e, ty, function, variables }: Thunk,
    ) {
        self.function = Some(function);
        let env = self.symbols.parameters(function)[0];
        let value_member = variables.len() + 1;
        self.other_rules().closure = Some((env, variables.into_iter().zip(1..).collect()));
        let place = if self.is_variable_of_type(e, ty) {
            self.place(e, Access::Contents)
        } else {
            let value = self.value(e);
            let place = self.member_of_closure(env, value_member, e);
            let from = self.type_of(e);
            let value = self.convert_for_place(value, from, place, Wanted::EffectOnly, e);
            self.store(place, value, e);
            place
        };
        let address = self.address(place, e);
        self.emit(Op::Return, NONE, address, NONE, e);
        self.other_rules().closure = None;
    }

    fn member_of_closure(&mut self, env: SymbolId, member: usize, node: NodeId) -> Place {
        let closure =
            Place::target(Operand::symbol(env), self.types().target(self.symbols[env].ty));
        self.member_of(closure, member, node)
    }

    /// In a thunk: what the closure keeps of a variable, and the type of that.
    fn kept_in_closure(&mut self, id: SymbolId, node: NodeId) -> Option<(Operand, Type)> {
        let (env, members) = self.other_rules.as_ref()?.closure.as_ref()?;
        let place = self.member_of_closure(*env, *members.get(&id)?, node);
        Some((self.load(place, node), place.ty))
    }

    /// In a thunk: a variable of the caller.
    pub(in crate::lower) fn place_through_closure(
        &mut self,
        id: SymbolId,
        node: NodeId,
    ) -> Option<Place> {
        let (address, pointer) = self.kept_in_closure(id, node)?;
        if pointer == self.symbols[id].ty && self.other_rules().parameters.contains_key(&id) {
            return Some(self.call_thunk(address, id, node));
        }
        Some(Place::target(address, self.types().target(pointer)))
    }

    /// The closure that a name parameter holds.
    pub(super) fn closure_of(&mut self, parameter: SymbolId, node: NodeId) -> Operand {
        if let Some((closure, _)) = self.kept_in_closure(parameter, node) {
            return closure;
        }
        if !self.symbols[parameter].is_captured {
            return Operand::symbol(parameter);
        }
        let place = self.place_in_frame(parameter, node);
        let place = self.settled(place, node);
        self.load(place, node)
    }

    /// A use of a name parameter x:
    ///
    /// ```text
    ///           t1 = *x
    ///           param x
    ///           t2 = call t1, 1        and then x means *t2
    /// ```
    pub(super) fn call_thunk(
        &mut self,
        closure: Operand,
        parameter: SymbolId,
        node: NodeId,
    ) -> Place {
        let ty = self.other_rules().parameters[&parameter];
        let code = Place::target(closure, self.types().target(self.symbols[parameter].ty));
        let code = self.load(code, node);
        let pointer = self.symbols.types.pointer_to(ty);
        let address = self.declared_temporary(pointer, node);
        let lent = self.lend_variables(node);
        self.emit_call(address, code, &[closure], node);
        self.take_back(lent, node);
        Place::target(address, ty)
    }
}
