//! Dynamic scope: a name that a routine does not declare means the variable of the latest call in
//! progress that has one of that name.
//!
//! This is the first edition's *shallow access*. A name x with several variables gets one global
//! pointer, `x_now`, to the one that is in force. A routine with an x of its own lends it for the time
//! of each call:
//!
//! ```text
//!   in g, which has an x:      x_before = x_now          in f, which has none:      t1 = *x_now
//!                              x_now = &x
//!                              call f, 0
//!                              x_now = x_before
//! ```
//!
//! With call by name, an argument is evaluated where the parameter is used. So its names too mean the
//! variables that are in force there.

use super::NewNames;
use crate::ast::{Kind, NodeId};
use crate::check::Checked;
use crate::lower::Lowering;
use complab_source::{Code, Diagnostic, Diagnostics};
use complab_tac::ir::Operand;
use complab_tac::symbols::{Storage, SymbolId, Symbols};
use complab_tac::types::Type;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

#[derive(Clone, Default)]
pub(super) struct Bindings {
    /// For each variable whose name can mean another, the pointer of that name.
    now: FxHashMap<SymbolId, SymbolId>,
    /// The global ones, which are in force at the start.
    globals: Vec<SymbolId>,
    /// By routine: the local ones, each with the nodes that are in its scope. A later one hides an
    /// earlier one.
    locals: FxHashMap<Option<SymbolId>, Vec<(SymbolId, RangeInclusive<u32>)>>,
}

/// The pointers that a call has changed, each with the variable that keeps its old value.
pub(in crate::lower) struct Lent(Vec<(SymbolId, Operand)>);

impl Bindings {
    pub fn new(
        checked: &Checked,
        symbols: &mut Symbols,
        names: &mut NewNames,
        is_by_name: bool,
        diagnostics: &mut Diagnostics,
    ) -> Bindings {
        let (scopes, used_from_inside) = scopes_and_free_names(checked, symbols, is_by_name);
        let results: FxHashSet<SymbolId> =
            checked.found.routines.values().filter_map(|own| own.result_variable).collect();
        let ignores_case = !checked.found.routines.is_empty();
        let mut by_name: BTreeMap<String, Vec<SymbolId>> = BTreeMap::new();
        for id in symbols.listed().filter(|id| !results.contains(id)) {
            if matches!(symbols[id].storage, Storage::Global | Storage::Local | Storage::Parameter)
            {
                let name = symbols.source_name(id);
                by_name
                    .entry(if ignores_case { name.to_lowercase() } else { name.into() })
                    .or_default()
                    .push(id);
            }
        }

        let mut bindings = Bindings::default();
        for (name, mut variables) in by_name {
            // A routine that uses the name was checked with this variable's type.
            let Some(&meant) = variables.iter().find(|id| used_from_inside.contains(id)) else {
                continue;
            };
            let ty = type_of(symbols, meant);
            let has_several = variables.len() > 1;
            variables.retain(|&other| {
                let own = symbols[other];
                let reason = if type_of(symbols, other) != ty {
                    "it has another type"
                } else if is_by_name
                    && own.storage == Storage::Parameter
                    && own.ty.is_scalar()
                    && !own.is_reference
                    && !own.declared.is_array()
                {
                    "it is passed by name"
                } else {
                    return true;
                };
                if has_several {
                    let message = format!("dynamic scope passes over this `{name}`, as {reason}");
                    diagnostics.push(Diagnostic::new(Code::Suspicious, own.span, message));
                }
                false
            });
            if variables.len() < 2 {
                continue;
            }
            let (pointer, span) = (symbols.types.pointer_to(ty), symbols[meant].span);
            let now = symbols.add(
                &names.fresh(&format!("{name}_now")),
                1,
                pointer,
                Storage::Global,
                span,
            );
            (symbols[now].is_defined, symbols[now].is_hidden) = (true, true);
            for variable in variables {
                bindings.now.insert(variable, now);
                if symbols[variable].scope == 0 {
                    bindings.globals.push(variable);
                } else {
                    let scope = scopes.get(&variable).cloned().unwrap_or(0..=u32::MAX);
                    bindings
                        .locals
                        .entry(symbols.owner(variable))
                        .or_default()
                        .push((variable, scope));
                }
            }
        }
        bindings
    }
}

/// The type of what a variable's name means.
fn type_of(symbols: &Symbols, id: SymbolId) -> Type {
    let own = symbols[id];
    if own.is_reference { symbols.types.target(own.ty) } else { own.ty }.unqualified()
}

/// The nodes in the scope of each variable of a block, and the variables that some routine uses without
/// declaring them.
fn scopes_and_free_names(
    checked: &Checked,
    symbols: &Symbols,
    is_by_name: bool,
) -> (FxHashMap<SymbolId, RangeInclusive<u32>>, FxHashSet<SymbolId>) {
    let ast = &checked.ast;
    let (mut scopes, mut free) = (FxHashMap::default(), FxHashSet::default());
    // The declarations whose block has not ended yet, and the uses whose routine has not.
    let (mut declared, mut used) = (Vec::new(), Vec::new());
    let mut seen = FxHashSet::default();
    for node in (0..ast.nodes.len() as u32).map(NodeId) {
        let (kind, first) = (ast[node].kind, ast.first(node).0);
        if kind == Kind::Symbol {
            let id = SymbolId(ast[node].data);
            used.push((id, node.0));
            if seen.insert(id) && symbols[id].storage != Storage::Parameter {
                declared.push((id, node.0));
            }
        }
        if kind == Kind::Call && is_by_name {
            let inside = used.split_off(used.partition_point(|&(_, at)| at < first));
            free.extend(
                inside
                    .into_iter()
                    .map(|(id, _)| id)
                    .filter(|&id| symbols[id].storage != Storage::Parameter),
            );
        }
        if matches!(kind, Kind::Block | Kind::For | Kind::Routine) {
            while let Some((id, at)) = declared.pop_if(|(_, at)| *at >= first) {
                scopes.insert(id, at..=node.0);
            }
        }
        if matches!(kind, Kind::Function | Kind::Routine) {
            let own_name = match kind {
                Kind::Function => ast.declared_name(ast.children(node)[1]),
                _ => Some(ast.first(node)),
            };
            let routine = own_name.map(|name| SymbolId(ast[name].data));
            while let Some((id, _)) = used.pop_if(|(_, at)| *at >= first) {
                if symbols.owner(id) != routine {
                    free.insert(id);
                }
            }
        }
    }
    (scopes, free)
}

impl Lowering<'_> {
    /// The pointer to follow for a name that the routine at hand does not declare.
    pub(super) fn dynamic_binding(&self, id: SymbolId) -> Option<SymbolId> {
        let now = *self.other_rules.as_ref()?.bindings.now.get(&id)?;
        (self.function.is_some() && self.symbols.owner(id) != self.function).then_some(now)
    }

    /// Whether a routine may find another variable under the name of this one.
    pub(super) fn is_dynamic(&self, id: SymbolId) -> bool {
        self.other_rules.as_ref().is_some_and(|rules| rules.bindings.now.contains_key(&id))
    }

    /// At the start of the program.
    pub(in crate::lower) fn bind_globals(&mut self, node: NodeId) {
        let Some(rules) = &self.other_rules else { return };
        for variable in rules.bindings.globals.clone() {
            self.bind(variable, node);
        }
    }

    fn bind(&mut self, variable: SymbolId, node: NodeId) {
        let now = self.other_rules().bindings.now[&variable];
        let place = self.place_of(variable, node);
        let place = self.settled(place, node);
        let address = self.address(place, node);
        self.copy(Operand::symbol(now), address, node);
    }

    /// Before the call `node`: puts the variables that are in scope there in force.
    pub(in crate::lower) fn lend_variables(&mut self, node: NodeId) -> Lent {
        let Some(rules) = &self.other_rules else { return Lent(Vec::new()) };
        let mut in_scope = BTreeMap::new();
        for (variable, scope) in rules.bindings.locals.get(&self.function).into_iter().flatten() {
            if scope.contains(&node.0) {
                in_scope.insert(rules.bindings.now[variable], *variable);
            }
        }
        let mut lent = Vec::new();
        for (now, variable) in in_scope {
            let stem = format!("{}_before", self.symbols.source_name(variable));
            let before = self.new_local(&stem, self.symbols[now].ty, node).base;
            self.copy(before, Operand::symbol(now), node);
            self.bind(variable, node);
            lent.push((now, before));
        }
        Lent(lent)
    }

    /// After that call.
    pub(in crate::lower) fn take_back(&mut self, lent: Lent, node: NodeId) {
        for (now, before) in lent.0 {
            self.copy(Operand::symbol(now), before, node);
        }
    }
}
