//! Types and variables.

use super::{Checker, WithMessage};
use crate::ast::{Kind, NodeId};
use crate::symbols::{OPEN, Storage, SymbolId};
use crate::types::Scalar;
use complab_source::Code;

impl Checker<'_> {
    /// The type that a `Type` node names, and whether it is `const`.
    pub fn named_type(&mut self, node: NodeId) -> (Scalar, bool) {
        let (mut base, mut bases, mut longs, mut shorts, mut signed, mut is_const) =
            (Scalar::Int, 0, 0, 0, false, false);
        for specifier in self.program.ast.children_reversed(node) {
            let word = self.program.spellings.text(self.program.ast[specifier].data);
            let pascal = || {
                let types = [
                    ("integer", Scalar::Int),
                    ("real", Scalar::Double),
                    ("boolean", Scalar::Bool),
                    ("char", Scalar::Char),
                ];
                types
                    .into_iter()
                    .find(|(name, _)| name.eq_ignore_ascii_case(word))
                    .map(|(_, ty)| ty)
            };
            match word {
                "int" => (base, bases) = (Scalar::Int, bases + 1),
                "long" => longs += 1,
                "short" => shorts += 1,
                "signed" => signed = true,
                "const" => is_const = true,
                _ => {
                    (base, bases) =
                        (Scalar::named(word).or_else(pascal).unwrap_or(Scalar::Error), bases + 1);
                }
            }
        }
        let ty = match (base, bases, longs, shorts) {
            (Scalar::Int, ..=1, 1..=2, 0) => Scalar::Long,
            (Scalar::Int, ..=1, 0, 1) => Scalar::Short,
            (_, ..=1, 0, 0) if !signed || matches!(base, Scalar::Int | Scalar::Char) => base,
            (Scalar::Double, 1, 1, 0) => self.report_error(
                Code::OutsideLanguage,
                node,
                "`long double` is outside the language",
            ),
            _ => self.report(Code::Declaration, node, |checker, blank| {
                blank.with_message(format!("{} is not a type", checker.quote(node)))
            }),
        };
        self.program.ast[node].ty = ty;
        (ty, is_const)
    }

    pub fn declaration(&mut self, node: NodeId) {
        let (ty, is_const) = self.named_type(self.program.ast.type_of(node));
        for declarator in self.program.ast.children(node) {
            match self.program.ast[declarator].kind {
                Kind::Variable => self.variable(declarator, ty, is_const),
                Kind::Prototype => self.prototype(declarator, ty),
                _ => {}
            }
        }
    }

    fn variable(&mut self, node: NodeId, ty: Scalar, is_const: bool) {
        let (name, initialiser) =
            (self.program.ast.first(node), self.program.ast.initialiser(node));
        let storage = if self.scopes.is_global() { Storage::Global } else { Storage::Local };
        let symbol = self.declare(name, node, ty, is_const, storage);
        if self.program.symbols.dimensions(symbol).first() == Some(&OPEN) && initialiser.is_none() {
            self.program.symbols[symbol].ty = self.report(Code::Declaration, node, |_, blank| {
                blank
                    .with_message("this array has no size")
                    .help("give the size, or an initialiser to count")
            });
        }
        if let Some(initialiser) = initialiser {
            self.initialise(symbol, initialiser);
        }
    }

    /// Enters the variable or parameter `declarator`, whose name is at `name`, in the innermost
    /// scope.
    pub fn declare(
        &mut self,
        name: NodeId,
        declarator: NodeId,
        ty: Scalar,
        is_const: bool,
        storage: Storage,
    ) -> SymbolId {
        let (ty, dimensions) = self.shape(declarator, ty);
        let leaf = self.program.ast[name];
        let is_named = leaf.kind == Kind::Name;
        let earlier = if is_named { self.scopes.find_here(leaf.data) } else { None };
        if let Some(earlier) = earlier
            && !self.repairs.names.contains(&leaf.data)
        {
            self.report(Code::Redeclared, name, |checker, blank| {
                let error = blank
                    .with_message(format!("{} is declared twice", checker.quote(name)))
                    .label("declared again here");
                error.related(checker.program.symbols[earlier].span, "the other declaration")
            });
        }
        let (text, copy) = if is_named {
            (self.program.spellings.text(leaf.data), self.scopes.next_copy(leaf.data))
        } else {
            ("", 1)
        };
        let symbols = &mut self.program.symbols;
        // Uses may fit either declaration of a name that has two.
        let is_doubtful = earlier.is_some_and(|earlier| {
            symbols[earlier].ty != ty || symbols.dimensions(earlier) != dimensions
        });
        let symbol = symbols.add(
            text,
            copy,
            if is_doubtful { Scalar::Error } else { ty },
            storage,
            leaf.span,
        );
        symbols[symbol].is_const = is_const;
        symbols[symbol].scope = self.scopes.number(&mut symbols.scopes);
        if !dimensions.is_empty() {
            symbols.set_shape(symbol, dimensions);
        }
        if is_named {
            self.scopes.bind(leaf.data, symbol);
            (self.program.ast[name].kind, self.program.ast[name].data) = (Kind::Symbol, symbol.0);
        }
        symbol
    }

    /// The size that stands in one pair of brackets, or `None` after an error.
    fn size_in(&mut self, bracket: NodeId, is_first: bool) -> Option<u32> {
        let Some(expression) = self.program.ast.children_reversed(bracket).next() else {
            if is_first {
                return Some(OPEN);
            }
            self.report_error(Code::Declaration, bracket, "only the first size can be left out");
            return None;
        };
        let size = self.constant_integer(expression, "the size of an array")?;
        if size < 1 {
            self.report_error(Code::Declaration, expression, "an array has at least one element");
            return None;
        }
        Some(u32::try_from(size).unwrap_or(u32::MAX))
    }

    /// The element type and the dimensions of a variable or parameter.
    pub fn shape(&mut self, declarator: NodeId, mut ty: Scalar) -> (Scalar, Vec<u32>) {
        if ty == Scalar::Void {
            ty = self.report_error(Code::Declaration, declarator, "only a function can be `void`");
        }
        let ast = &self.program.ast;
        let brackets: Vec<NodeId> = ast
            .children_reversed(declarator)
            .filter(|&child| ast[child].kind == Kind::Dimension)
            .collect();
        let mut dimensions = Vec::new();
        for &bracket in brackets.iter().rev() {
            let size = self.size_in(bracket, dimensions.is_empty());
            if size.is_none() {
                ty = Scalar::Error;
            }
            dimensions.push(size.unwrap_or(1));
        }
        let bytes = dimensions
            .iter()
            .fold(u64::from(ty.width()), |bytes, &size| bytes.saturating_mul(size.max(1).into()));
        if bytes > i32::MAX as u64 {
            ty = self.report(Code::Declaration, declarator, |_, blank| {
                blank
                    .with_message("this array is too large")
                    .help("an offset is an `int`, so an array holds under 2 GiB")
            });
        }
        (ty, dimensions)
    }
}
