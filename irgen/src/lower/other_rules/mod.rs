//! Other rules for parameters and names than the language's own (Dragon book, sections 1.6.5 and
//! 1.6.6, and in the first edition 7.4 and 7.5).
//!
//! Each is only another translation, so its code can be read, optimised and run as any other.
//! [`OtherRules::new`] changes the symbols before any code is made. `passing.rs`, `thunks.rs` and
//! `dynamic_scope.rs` then make the code of the calls, and of the names that they affect.

mod dynamic_scope;
mod passing;
mod thunks;

pub(super) use passing::Results;
use thunks::Thunk;

use super::Lowering;
use super::places::Place;
use crate::ast::{Ast, Kind, NodeId};
use crate::check::Checked;
use crate::options::{Options, Passing, Scoping};
use complab_source::{Code, Diagnostic, Diagnostics, Span};
use complab_tac::ir::Operand;
use complab_tac::symbols::{Scope, Storage, SymbolId, Symbols};
use complab_tac::types::{Member, Signature, Type};
use dynamic_scope::Bindings;
use rustc_hash::{FxHashMap, FxHashSet};

/// What the translation needs to know of the rules.
#[derive(Clone)]
pub(crate) struct OtherRules {
    passing: Passing,
    /// The parameters that are not passed by value any more, each with the type that it was given.
    parameters: FxHashMap<SymbolId, Type>,
    bindings: Bindings,
    names: NewNames,
    /// The thunks that calls have asked for. They get their code after the routines.
    pub(super) thunks: Vec<Thunk>,
    /// In a thunk: its parameter, and the place in that closure of each variable's address.
    closure: Option<(SymbolId, FxHashMap<SymbolId, usize>)>,
}

impl OtherRules {
    /// `None` if the options ask for the language's own rules.
    pub fn new(
        checked: &mut Checked,
        symbols: &mut Symbols,
        options: Options,
        diagnostics: &mut Diagnostics,
    ) -> Option<OtherRules> {
        if !options.has_other_rules() {
            return None;
        }
        let mut rules = OtherRules {
            passing: options.passing,
            parameters: FxHashMap::default(),
            bindings: Bindings::default(),
            names: NewNames::avoiding(symbols),
            thunks: Vec::new(),
            closure: None,
        };
        if options.scoping == Scoping::Dynamic {
            rules.bindings = Bindings::new(
                checked,
                symbols,
                &mut rules.names,
                options.passing == Passing::Name,
                diagnostics,
            );
        }
        if options.passing != Passing::Value {
            rules.change_parameters(checked, symbols, diagnostics);
            lay_out_frames_again(checked, symbols);
        }
        if options.passing == Passing::Name {
            thunks::report_what_cannot_wait(&checked.ast, symbols, &rules, diagnostics);
        }
        Some(rules)
    }

    /// Each scalar parameter gets the type of what now stands for it.
    fn change_parameters(
        &mut self,
        checked: &Checked,
        symbols: &mut Symbols,
        diagnostics: &mut Diagnostics,
    ) {
        let used_as_values = functions_as_values(&checked.ast, symbols);
        for function in symbols.ids() {
            let Some(signature) = symbols.types.signature(symbols[function].ty).cloned() else {
                continue;
            };
            let mut parameters = symbols.parameters(function).to_vec();
            let formals =
                checked.found.routines.get(&function).map(|routine| routine.formals.len());
            let all = parameters.clone();
            // An access link and the address for a result stand before the formals.
            parameters.drain(..all.len() - formals.unwrap_or(all.len()).min(all.len()));
            parameters.retain(|&id| {
                let own = symbols[id];
                own.ty.is_scalar()
                    && !own.declared.is_array()
                    && !own.is_reference
                    && !own.is_hidden
            });
            if parameters.is_empty() || symbols.name(function) == "main" {
                continue;
            }
            if let Some(&span) = used_as_values.get(&function) {
                let message = format!(
                    "the parameters of `{}` are still passed by value, as it is used through a pointer",
                    symbols.source_name(function)
                );
                diagnostics.push(Diagnostic::new(Code::Reading, span, message));
                continue;
            }
            for parameter in parameters {
                let ty = symbols[parameter].ty.unqualified();
                self.parameters.insert(parameter, ty);
                let held =
                    if self.passing == Passing::Name { thunks::code_type(symbols, ty) } else { ty };
                let pointer = symbols.types.pointer_to(held);
                symbols.set_type(parameter, pointer);
                symbols[parameter].is_reference = self.passing != Passing::Name;
            }
            let parameters = all.iter().map(|&parameter| symbols[parameter].ty).collect();
            let ty =
                symbols.types.function(Signature { parameters, is_prototype: true, ..signature });
            symbols.set_type(function, ty);
        }
    }
}

/// The functions that are named other than in a call, each with one such place.
fn functions_as_values(ast: &Ast, symbols: &Symbols) -> FxHashMap<SymbolId, Span> {
    let mut not_values = FxHashSet::default();
    for node in (0..ast.nodes.len() as u32).map(NodeId) {
        match ast[node].kind {
            Kind::Call | Kind::Heading => not_values.extend(ast.children(node).first().copied()),
            Kind::Variable => not_values.extend(ast.declared_name(node)),
            Kind::Function => not_values.extend(ast.declared_name(ast.children(node)[1])),
            _ => {}
        }
    }
    let mut functions = FxHashMap::default();
    for (node, at) in ast.nodes.iter().zip(0..) {
        if node.kind == Kind::Symbol
            && symbols.is_function(SymbolId(node.data))
            && !not_values.contains(&NodeId(at))
        {
            functions.entry(SymbolId(node.data)).or_insert(node.span);
        }
    }
    functions
}

/// A parameter that a nested routine uses lies in a frame, and it has a new width.
fn lay_out_frames_again(checked: &mut Checked, symbols: &mut Symbols) {
    for (&owner, routine) in &checked.found.routines {
        let Some(frame) = routine.frame.map(|frame| symbols[frame].ty) else { continue };
        let Some(record) = symbols.types.record(frame) else { continue };
        let member = |(old, &variable): (&Member, &SymbolId)| Member {
            ty: symbols[variable].ty,
            ..old.clone()
        };
        let members = record.members.iter().zip(&routine.captured).map(member).collect();
        symbols.types.lay_out(frame, members);
        for (place, &variable) in routine.captured.iter().enumerate() {
            checked.found.fields.insert(variable, (owner, offset_of(symbols, frame, place)));
        }
    }
}

fn offset_of(symbols: &Symbols, record: Type, member: usize) -> u64 {
    symbols.types.record(record).map_or(0, |record| record.members[member].offset)
}

/// Hands out names that the program does not have.
#[derive(Clone)]
struct NewNames {
    taken: FxHashSet<String>,
    counts: FxHashMap<String, usize>,
}

impl NewNames {
    fn avoiding(symbols: &Symbols) -> NewNames {
        NewNames {
            taken: symbols.names().map(String::from).collect(),
            counts: FxHashMap::default(),
        }
    }

    /// `stem`, and then `stem2`, `stem3` and so on.
    fn fresh(&mut self, stem: &str) -> String {
        let count = self.counts.entry(stem.into()).or_default();
        loop {
            *count += 1;
            let name = if *count == 1 { stem.into() } else { format!("{stem}{count}") };
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

impl Lowering<'_> {
    fn other_rules(&mut self) -> &mut OtherRules {
        self.other_rules.as_deref_mut().expect("only a name or a call with other rules comes here")
    }

    /// Whether the name does not mean its own variable here.
    pub(super) fn has_other_meaning(&self, id: SymbolId) -> bool {
        let Some(rules) = &self.other_rules else { return false };
        rules.passing == Passing::Name && rules.parameters.contains_key(&id)
            || rules.closure.as_ref().is_some_and(|(_, places)| places.contains_key(&id))
            || self.dynamic_binding(id).is_some()
    }

    /// The place that such a name means.
    pub(super) fn other_place(&mut self, id: SymbolId, node: NodeId) -> Place {
        if let Some(place) = self.place_through_closure(id, node) {
            return place;
        }
        if let Some(now) = self.dynamic_binding(id) {
            return Place::target(Operand::symbol(now), self.types().target(self.symbols[now].ty));
        }
        let closure = self.closure_of(id, node);
        self.call_thunk(closure, id, node)
    }

    /// A variable of the routine at hand that the source does not have.
    fn new_local(&mut self, stem: &str, ty: Type, node: NodeId) -> Place {
        let name = self.other_rules().names.fresh(stem);
        let id = self.symbols.add(&name, 1, ty, Storage::Local, self.ast[node].span);
        self.symbols.scopes.push(Scope { function: self.function, block: 0 });
        self.symbols[id].scope = self.symbols.scopes.len() as u32 - 1;
        self.symbols[id].is_hidden = true;
        Place::variable(Operand::symbol(id), ty)
    }
}
