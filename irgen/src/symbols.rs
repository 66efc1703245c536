//! The symbol table.

use crate::types::Scalar;
use complab_source::{Lists, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SymbolId(pub u32);

impl SymbolId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// Declared at the top level. It starts as zero.
    Global,
    /// Used without a declaration. It is global, but starts with no value, and as an array it has
    /// no bounds.
    Free,
    Local,
    Parameter,
    /// A name such as `t1` in a listing.
    Temporary,
    Function,
    /// A function that the interpreter provides.
    BuiltIn,
}

/// The size of a dimension that is not known.
pub(crate) const OPEN: u32 = 0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Symbol {
    /// The type of a variable, of an array's elements, or of a function's result.
    pub ty: Scalar,
    pub storage: Storage,
    pub is_const: bool,
    /// An index into `Symbols::shapes`; 0 for a scalar.
    shape: u32,
    /// An index into `Symbols::scopes`; 0 for the global scope.
    pub scope: u32,
    pub span: Span,
}

/// A function's body or a block, if it declares anything.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope {
    pub function: Option<SymbolId>,
    /// 0 for the function's own scope, and from 1 for the blocks in it.
    pub block: u32,
}

/// Every name of a program.
#[derive(Clone, Debug)]
pub struct Symbols {
    symbols: Vec<Symbol>,
    /// The names in the intermediate code, end to end. One that hides another has a suffix: `x.2`.
    names: String,
    name_ends: Vec<u32>,
    /// An array's dimensions, or a function's parameters.
    shapes: Lists<u32>,
    pub(crate) scopes: Vec<Scope>,
}

/// A line of the printed symbol table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SymbolRow {
    /// The name in the source.
    pub name: String,
    /// The name in the intermediate code, which differs where one name hides another.
    pub code_name: String,
    /// "variable", "array", "parameter" or "function".
    pub kind: &'static str,
    /// Such as `int`, `float[10]` or `int(int, char[])`.
    pub ty: String,
    /// `global`, a function's name, or a block such as `main, block 2`.
    pub scope: String,
    /// The size in bytes, if it has one.
    pub width: Option<u64>,
    /// The distance in bytes from the start of the globals or of the function's variables.
    pub offset: Option<u64>,
    /// Where it is declared, or first used.
    pub span: Span,
}

impl std::ops::Index<SymbolId> for Symbols {
    type Output = Symbol;

    #[inline]
    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.index()]
    }
}

impl std::ops::IndexMut<SymbolId> for Symbols {
    fn index_mut(&mut self, id: SymbolId) -> &mut Symbol {
        &mut self.symbols[id.index()]
    }
}

impl Symbols {
    pub(crate) fn new() -> Symbols {
        let mut shapes = Lists::default();
        shapes.push([]);
        let scopes = vec![Scope { function: None, block: 0 }];
        Symbols { symbols: Vec::new(), names: String::new(), name_ends: vec![0], shapes, scopes }
    }

    /// Adds a global scalar or function, which the caller may then change. `copy` counts the
    /// variables of this name.
    pub(crate) fn add(
        &mut self,
        name: &str,
        copy: u32,
        ty: Scalar,
        storage: Storage,
        span: Span,
    ) -> SymbolId {
        self.names.push_str(name);
        if copy > 1 {
            self.names.push('.');
            self.names.push_str(itoa::Buffer::new().format(copy));
        }
        self.name_ends.push(self.names.len() as u32);
        self.symbols.push(Symbol { ty, storage, is_const: false, shape: 0, scope: 0, span });
        SymbolId(self.symbols.len() as u32 - 1)
    }

    pub(crate) fn len(&self) -> usize {
        self.symbols.len()
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = SymbolId> + Clone + use<> {
        (0..self.symbols.len() as u32).map(SymbolId)
    }

    #[inline]
    pub(crate) fn name(&self, id: SymbolId) -> &str {
        &self.names[self.name_ends[id.index()] as usize..self.name_ends[id.index() + 1] as usize]
    }

    pub(crate) fn source_name(&self, id: SymbolId) -> &str {
        self.name(id).split('.').next().unwrap_or_default()
    }

    pub(crate) fn set_shape(&mut self, id: SymbolId, shape: impl IntoIterator<Item = u32>) {
        self[id].shape = self.shapes.len() as u32;
        self.shapes.push(shape);
    }

    #[inline]
    pub(crate) fn is_function(&self, id: SymbolId) -> bool {
        matches!(self[id].storage, Storage::Function | Storage::BuiltIn)
    }

    /// The sizes of an array, outermost first.
    #[inline]
    pub(crate) fn dimensions(&self, id: SymbolId) -> &[u32] {
        if self[id].shape == 0 || self.is_function(id) {
            &[]
        } else {
            &self.shapes[self[id].shape as usize]
        }
    }

    pub(crate) fn parameters(
        &self,
        function: SymbolId,
    ) -> impl ExactSizeIterator<Item = SymbolId> + Clone {
        self.shapes[self[function].shape as usize].iter().copied().map(SymbolId)
    }

    pub(crate) fn parameter(&self, function: SymbolId, place: usize) -> SymbolId {
        SymbolId(self.shapes[self[function].shape as usize][place])
    }

    /// The function that a variable belongs to; `None` for the top level.
    pub(crate) fn owner(&self, id: SymbolId) -> Option<SymbolId> {
        self.scopes[self[id].scope as usize].function
    }

    /// The number of elements from dimension `from` inwards.
    pub(crate) fn elements(&self, id: SymbolId, from: usize) -> u64 {
        self.dimensions(id)[from..]
            .iter()
            .fold(1u64, |count, &size| count.saturating_mul(size.into()))
    }

    /// `[2][3]`, from dimension `from` inwards.
    pub(crate) fn brackets(&self, id: SymbolId, from: usize) -> String {
        let bracket = |&size: &u32| if size == OPEN { "[]".into() } else { format!("[{size}]") };
        self.dimensions(id)[from..].iter().map(bracket).collect()
    }

    pub(crate) fn type_name(&self, id: SymbolId) -> String {
        let plain = |id: SymbolId| {
            format!(
                "{}{}{}",
                if self[id].is_const { "const " } else { "" },
                self[id].ty.name(),
                self.brackets(id, 0)
            )
        };
        if !self.is_function(id) {
            return plain(id);
        }
        format!(
            "{}({})",
            self[id].ty.name(),
            self.parameters(id).map(plain).collect::<Vec<_>>().join(", ")
        )
    }

    /// The symbols that the user wrote: not the built-in ones, nor the parameters of a prototype.
    fn listed(&self) -> impl Iterator<Item = SymbolId> {
        self.ids().filter(|&id| match self[id].storage {
            Storage::BuiltIn | Storage::Temporary => false,
            Storage::Parameter => self[id].scope != 0,
            _ => true,
        })
    }

    /// The number of [`rows`](Self::rows).
    pub fn count(&self) -> usize {
        self.listed().count()
    }

    /// The table, in the order of the source.
    pub fn rows(&self) -> Vec<SymbolRow> {
        let mut ids: Vec<SymbolId> = self.listed().collect();
        ids.sort_by_key(|&id| self[id].span.start);
        let mut next_offset: rustc_hash::FxHashMap<Option<SymbolId>, u64> = Default::default();
        let row = |id: SymbolId| {
            let (symbol, is_array) = (self[id], !self.dimensions(id).is_empty());
            let Scope { function, block } = self.scopes[symbol.scope as usize];
            let (kind, width) = match symbol.storage {
                Storage::Function | Storage::BuiltIn => ("function", None),
                Storage::Parameter => {
                    ("parameter", Some(if is_array { 8 } else { symbol.ty.width().into() }))
                }
                Storage::Free if is_array => ("array", None),
                _ => (
                    if is_array { "array" } else { "variable" },
                    Some(self.elements(id, 0) * u64::from(symbol.ty.width())),
                ),
            };
            let next = next_offset.entry(function).or_default();
            let offset = width.is_some().then_some(*next);
            *next += width.unwrap_or(0);
            let scope = match (function.map(|function| self.name(function)), block) {
                (function, 0) => function.unwrap_or("global").into(),
                (Some(function), _) => format!("{function}, block {block}"),
                (None, _) => format!("block {block}"),
            };
            let (name, code_name) = (self.source_name(id).into(), self.name(id).into());
            SymbolRow {
                name,
                code_name,
                kind,
                ty: self.type_name(id),
                scope,
                width,
                offset,
                span: symbol.span,
            }
        };
        ids.into_iter().map(row).collect()
    }
}
