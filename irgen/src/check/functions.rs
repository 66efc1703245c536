//! Prototypes and function definitions.

use super::{Checker, WithMessage};
use crate::ast::{Kind, NodeId};
use crate::symbols::{Storage, SymbolId};
use crate::types::Scalar;
use complab_source::Code;

impl Checker<'_> {
    /// The `Parameter`s of a prototype. `(void)` has none.
    fn parameter_nodes(&self, prototype: NodeId) -> Vec<NodeId> {
        let ast = &self.program.ast;
        let mut parameters = ast.children(prototype);
        parameters.remove(0);
        let is_void = |only: NodeId| {
            only.0 - ast.first(only).0 == 2
                && self.program.spellings.text(ast[ast.first(only)].data) == "void"
        };
        if matches!(parameters[..], [only] if is_void(only)) { Vec::new() } else { parameters }
    }

    /// Enters a function in the global scope, before any body is checked, so that a call may come
    /// before it.
    pub fn announce(&mut self, function: NodeId) {
        let [_, prototype, _] = self.program.ast.parts(function);
        let leaf = self.program.ast[self.program.ast.first(prototype)];
        if leaf.kind == Kind::Name && self.scopes.find(leaf.data).is_none() {
            let symbol = self.program.symbols.add(
                self.program.spellings.text(leaf.data),
                1,
                Scalar::Error,
                Storage::Function,
                leaf.span,
            );
            self.scopes.bind_globally(leaf.data, symbol);
            self.scopes.announced.insert(symbol, function);
        }
    }

    /// Works out the signature of an announced function that is called before its definition is
    /// reached.
    pub fn complete_signature(&mut self, function: SymbolId) {
        if let Some(node) = self.scopes.announced.remove(&function) {
            let [ty, prototype, _] = self.program.ast.parts(node);
            // The definition is checked again in its turn, and reports its errors then.
            let (first, last) = (self.program.ast.first(node).0 as usize, prototype.0 as usize);
            let (nodes, diagnostics) =
                (self.program.ast.nodes[first..=last].to_vec(), std::mem::take(self.diagnostics));
            let (result, parameters) = (self.named_type(ty).0, self.placeholders(prototype));
            self.set_signature(function, result, &parameters);
            self.program.ast.nodes[first..=last].copy_from_slice(&nodes);
            *self.diagnostics = diagnostics;
        }
    }

    /// Symbols for the parameters of a prototype, which belong to no scope.
    fn placeholders(&mut self, prototype: NodeId) -> Vec<SymbolId> {
        let parameters = self.parameter_nodes(prototype);
        let placeholder = |parameter: NodeId| {
            let (ty, is_const) = self.named_type(self.program.ast.children(parameter)[0]);
            let (ty, dimensions) = self.shape(parameter, ty);
            let symbol = self.program.symbols.add(
                "",
                1,
                ty,
                Storage::Parameter,
                self.program.ast[parameter].span,
            );
            self.program.symbols[symbol].is_const = is_const;
            self.program.symbols.set_shape(symbol, dimensions);
            symbol
        };
        parameters.into_iter().map(placeholder).collect()
    }

    /// The function that a prototype or definition names, and whether an earlier prototype has
    /// fixed its signature.
    fn function_named(&mut self, prototype: NodeId) -> (SymbolId, bool) {
        let name = self.program.ast.first(prototype);
        let leaf = self.program.ast[name];
        let known = if leaf.kind == Kind::Name { self.scopes.find(leaf.data) } else { None };
        let found = match known {
            Some(known) if self.program.symbols[known].storage == Storage::Function => {
                (known, self.scopes.announced.remove(&known).is_none())
            }
            _ => {
                if let Some(known) = known.filter(|&known| !self.program.symbols.is_function(known))
                {
                    self.report(Code::Redeclared, name, |checker, blank| {
                        blank
                            .with_message(format!("{} is a variable already", checker.quote(name)))
                            .related(checker.program.symbols[known].span, "declared here")
                    });
                }
                let text = if leaf.kind == Kind::Name {
                    self.program.spellings.text(leaf.data)
                } else {
                    ""
                };
                let symbol =
                    self.program.symbols.add(text, 1, Scalar::Error, Storage::Function, leaf.span);
                if known.is_none() && leaf.kind == Kind::Name {
                    self.scopes.bind_globally(leaf.data, symbol);
                }
                (symbol, false)
            }
        };
        (self.program.ast[name].kind, self.program.ast[name].data) = (Kind::Called, found.0.0);
        found
    }

    pub fn prototype(&mut self, node: NodeId, result: Scalar) {
        // `int f();` says nothing of the parameters, so the definition's hold.
        let leaf = self.program.ast[self.program.ast.first(node)];
        let known = if leaf.kind == Kind::Name { self.scopes.find(leaf.data) } else { None };
        let says_nothing = node.0 - self.program.ast.first(node).0 == 1;
        if says_nothing && let Some(known) = known {
            self.complete_signature(known);
        }
        let (function, is_fixed) = self.function_named(node);
        let parameters = if is_fixed && says_nothing {
            self.program.symbols.parameters(function).collect()
        } else {
            self.placeholders(node)
        };
        if is_fixed {
            self.compare_signature(node, function, result, &parameters);
        } else {
            self.set_signature(function, result, &parameters);
        }
    }

    fn set_signature(&mut self, function: SymbolId, result: Scalar, parameters: &[SymbolId]) {
        self.program.symbols[function].ty = result;
        self.program.symbols.set_shape(function, parameters.iter().map(|parameter| parameter.0));
        self.scopes.signatures.insert(function);
    }

    fn compare_signature(
        &mut self,
        prototype: NodeId,
        function: SymbolId,
        result: Scalar,
        parameters: &[SymbolId],
    ) {
        let symbols = &self.program.symbols;
        let same_type = |a: Scalar, b: Scalar| a == b || a == Scalar::Error || b == Scalar::Error;
        let same = |(a, &b): (SymbolId, &SymbolId)| {
            same_type(symbols[a].ty, symbols[b].ty)
                && symbols.dimensions(a).get(1..) == symbols.dimensions(b).get(1..)
        };
        let earlier = symbols.parameters(function);
        let same_count = earlier.len() == parameters.len();
        if !(earlier.zip(parameters).all(same)
            && same_count
            && same_type(symbols[function].ty, result))
        {
            let ty = symbols.type_name(function);
            self.report(Code::Redeclared, prototype, |checker, blank| {
                let name = checker.program.symbols.name(function);
                blank
                    .with_message(format!("`{name}` is declared in two different ways"))
                    .label(format!("elsewhere it is `{ty}`"))
            });
        }
    }

    /// Checks a function's head, and opens the scope of its parameters and body.
    pub fn enter_function(&mut self, node: NodeId) {
        let [ty, prototype, _] = self.program.ast.parts(node);
        let name = self.program.ast.first(prototype);
        if !self.scopes.is_global() && self.repairs.spans.is_empty() {
            self.report(Code::Misplaced, prototype, |_, blank| {
                blank
                    .with_message("a function cannot be defined inside another or in a block")
                    .help("look for a missing `}` above")
            });
        }
        let result = self.named_type(ty).0;
        let (function, is_fixed) = self.function_named(prototype);
        let earlier = self.defined.insert(function, self.span(name));
        if let Some(earlier) = earlier {
            self.report(Code::Redeclared, name, |checker, blank| {
                blank
                    .with_message(format!("{} is defined twice", checker.quote(name)))
                    .related(earlier, "the first definition")
            });
        }
        self.scopes.enter_function(function);
        let parameters = self.parameter_nodes(prototype);
        let declare = |parameter: NodeId| {
            let parts = self.program.ast.children(parameter);
            let (ty, is_const) = self.named_type(parts[0]);
            let name = parts
                .get(1)
                .copied()
                .filter(|&name| self.program.ast[name].kind != Kind::Dimension);
            if name.is_none() {
                self.report_error(Code::Declaration, parameter, "this parameter has no name");
            }
            self.declare(name.unwrap_or(parameter), parameter, ty, is_const, Storage::Parameter)
        };
        let parameters: Vec<SymbolId> = parameters.into_iter().map(declare).collect();
        if is_fixed && earlier.is_none() {
            self.compare_signature(prototype, function, result, &parameters);
        }
        self.set_signature(function, result, &parameters);
    }
}
