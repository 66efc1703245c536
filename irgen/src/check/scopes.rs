//! Which declaration a name refers to.

use super::{Checker, WithMessage};
use crate::ast::{Kind, NodeId};
use crate::built_in::BuiltIn;
use crate::symbols::{Scope, Storage, SymbolId};
use crate::types::Scalar;
use complab_source::{Code, excerpt};
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Clone, Copy, Default)]
struct Binding {
    symbol: Option<SymbolId>,
    /// The depth of the scope that declares it.
    depth: u32,
}

pub(super) struct Scopes {
    /// By spelling: the innermost declaration.
    bindings: Vec<Binding>,
    /// The bindings that open scopes have replaced.
    hidden: Vec<(u32, Binding)>,
    /// For each open scope but the global one: its start in `hidden`, and its number once it
    /// declares something.
    open: Vec<(usize, Option<u32>)>,
    /// By spelling: the last function with variables of that name, and how many it has.
    copies: Vec<(Option<SymbolId>, u32)>,
    /// By spelling: how many variables of that name the top level has, blocks included.
    top_copies: Vec<u32>,
    /// By spelling: the last function in which the name was reported as undeclared.
    reported: FxHashMap<u32, Option<SymbolId>>,
    /// The functions that are defined further down, and whose signatures are not yet worked out.
    pub announced: FxHashMap<SymbolId, NodeId>,
    /// The functions whose parameters are known. A file with no declarations may call others.
    pub signatures: FxHashSet<SymbolId>,
    pub function: Option<SymbolId>,
    blocks: u32,
    top_blocks: u32,
}

impl Scopes {
    pub fn new(spellings: usize) -> Scopes {
        Scopes {
            bindings: vec![Binding::default(); spellings],
            hidden: Vec::new(),
            open: Vec::new(),
            copies: vec![(None, 0); spellings],
            top_copies: vec![0; spellings],
            reported: Default::default(),
            announced: Default::default(),
            signatures: Default::default(),
            function: None,
            blocks: 0,
            top_blocks: 0,
        }
    }

    pub fn is_global(&self) -> bool {
        self.open.is_empty()
    }

    pub fn enter(&mut self) {
        self.open.push((self.hidden.len(), None));
    }

    pub fn enter_function(&mut self, function: SymbolId) {
        (self.function, self.blocks) = (Some(function), 0);
        self.enter();
    }

    pub fn leave(&mut self) {
        let start = self.open.pop().map_or(0, |(start, _)| start);
        for (name, binding) in self.hidden.drain(start..).rev() {
            self.bindings[name as usize] = binding;
        }
        if self.open.is_empty() {
            self.function = None;
        }
    }

    #[inline]
    pub fn find(&self, name: u32) -> Option<SymbolId> {
        self.bindings[name as usize].symbol
    }

    /// The declaration of `name` in the innermost scope itself.
    pub fn find_here(&self, name: u32) -> Option<SymbolId> {
        let is_here = self.bindings[name as usize].depth as usize == self.open.len();
        if is_here { self.find(name) } else { None }
    }

    pub fn bind(&mut self, name: u32, symbol: SymbolId) {
        let binding = Binding { symbol: Some(symbol), depth: self.open.len() as u32 };
        self.hidden.push((name, std::mem::replace(&mut self.bindings[name as usize], binding)));
    }

    /// Binds a name that nothing binds yet, for the rest of the file.
    pub fn bind_globally(&mut self, name: u32, symbol: SymbolId) {
        self.bindings[name as usize] = Binding { symbol: Some(symbol), depth: 0 };
        self.top_copies[name as usize] += 1;
        if self.is_global() {
            self.hidden.push((name, Binding::default()));
        }
    }

    /// Counts a new variable among those of its name that the code at hand could be confused with.
    pub fn next_copy(&mut self, name: u32) -> u32 {
        let hides = u32::from(self.find(name).is_some());
        let (top, (owner, count)) =
            (&mut self.top_copies[name as usize], &mut self.copies[name as usize]);
        if self.function.is_none() {
            *top += 1;
            return *top;
        }
        if *owner != self.function {
            (*owner, *count) = (self.function, hides * *top);
        }
        *count += 1;
        *count
    }

    /// The number of the innermost scope in the symbol table, where it is entered on first use.
    pub fn number(&mut self, table: &mut Vec<Scope>) -> u32 {
        let is_function_scope = self.open.len() == 1 && self.function.is_some();
        let Some((_, number)) = self.open.last_mut() else { return 0 };
        *number.get_or_insert_with(|| {
            let blocks =
                if self.function.is_some() { &mut self.blocks } else { &mut self.top_blocks };
            *blocks += u32::from(!is_function_scope);
            table.push(Scope {
                function: self.function,
                block: if is_function_scope { 0 } else { *blocks },
            });
            table.len() as u32 - 1
        })
    }
}

/// The type that the lab sheet's classes give a name.
pub(crate) fn implicit_type(name: &str) -> Scalar {
    match name.as_bytes() {
        [b'c', b'h', b'_', ..] => Scalar::Char,
        [b'b', b'n', b'_', ..] | [b'i'..=b'n' | b'I'..=b'N', ..] => Scalar::Int,
        _ => Scalar::Float,
    }
}

impl Checker<'_> {
    /// Resolves a `Name` or `Callee`, and turns the node into its symbol.
    #[inline]
    pub fn resolve(&mut self, node: NodeId) -> Option<SymbolId> {
        let (name, is_callee) =
            (self.program.ast[node].data, self.program.ast[node].kind == Kind::Callee);
        if !self.repairs.names.is_empty() && self.repairs.names.contains(&name) {
            return None;
        }
        let symbol = self.scopes.find(name).or_else(|| self.unbound(node, name, is_callee))?;
        let leaf = &mut self.program.ast[node];
        (leaf.kind, leaf.data) = (if is_callee { Kind::Called } else { Kind::Symbol }, symbol.0);
        Some(symbol)
    }

    #[cold]
    fn unbound(&mut self, node: NodeId, name: u32, is_callee: bool) -> Option<SymbolId> {
        let text = self.program.spellings.text(name);
        let free_type = if self.program.implicit_types { implicit_type(text) } else { Scalar::Any };
        let (ty, storage) =
            match BuiltIn::named(text).filter(|built_in| is_callee && built_in.is_callable()) {
                Some(_) => (Scalar::Int, Storage::BuiltIn),
                None if self.program.conventions.declares_variables => {
                    if self.scopes.reported.insert(name, self.scopes.function)
                        != Some(self.scopes.function)
                    {
                        self.undeclared(node, name, is_callee);
                    }
                    return None;
                }
                None => (free_type, if is_callee { Storage::Function } else { Storage::Free }),
            };
        let symbol = self.program.symbols.add(text, 1, ty, storage, self.program.ast[node].span);
        self.scopes.bind_globally(name, symbol);
        Some(symbol)
    }

    fn undeclared(&mut self, node: NodeId, name: u32, is_callee: bool) {
        self.report(Code::Undeclared, node, |checker, blank| {
            let (spellings, symbols) = (&checker.program.spellings, &checker.program.symbols);
            let text = spellings.text(name);
            let error = blank
                .with_message(format!("`{}` is not declared", excerpt(text)))
                .label("not found in this scope");
            // The latest declarations are the likeliest, and a huge file has too many to compare
            // with all.
            let visible = checker
                .scopes
                .hidden
                .iter()
                .rev()
                .take(2000)
                .filter_map(|&(name, _)| checker.scopes.find(name));
            let visible = visible
                .filter(|&symbol| symbols.is_function(symbol) == is_callee)
                .map(|symbol| (symbols.source_name(symbol), Some(symbol)));
            let built_in: &[&str] = if is_callee { &BuiltIn::CALLABLE } else { &[] };
            let built_in = built_in.iter().map(|&name| (name, None));
            let distance = |other: &str| match other.len().max(text.len()) {
                _ if other.eq_ignore_ascii_case(text) => 0,
                ..64 => strsim::osa_distance(text, other),
                _ => usize::MAX,
            };
            let nearest = visible.chain(built_in).min_by_key(|(other, _)| distance(other));
            match nearest.filter(|(other, _)| {
                distance(other) <= (text.chars().count() + 2).min(8) / 3
                    && distance(other) < text.len()
            }) {
                Some((other, symbol)) => {
                    let error = error.help(format!("did you mean `{other}`?"));
                    match symbol {
                        Some(symbol) => error.related(symbols[symbol].span, "this name is near"),
                        None => error,
                    }
                }
                None if is_callee => error
                    .help("define it; only `printf`, `scanf`, `putchar` and `puts` are built in"),
                None if checker.program.conventions.is_c => {
                    error.help(format!("declare it first, as in `int {};`", excerpt(text)))
                }
                None => {
                    error.help(format!("declare it first, as in `var {}: integer;`", excerpt(text)))
                }
            }
        });
    }
}
