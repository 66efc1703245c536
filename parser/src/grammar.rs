//! Context-free grammars, numbered as the course numbers them.

use complab_source::{Lists, Span};
use rustc_hash::FxHashMap;

/// A terminal or a nonterminal of one [`Grammar`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub(crate) u32);

impl Symbol {
    /// The symbol's place in its grammar: the terminals, then `$`, then the nonterminals.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A production of one [`Grammar`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Production(pub(crate) u32);

impl Production {
    /// The added `S' -> S`.
    pub const AUGMENTED: Production = Production(0);

    /// The production's number: from 1 in the order written.
    #[inline]
    pub fn number(self) -> usize {
        self.0 as usize
    }
}

/// How operators of one level group.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    /// `%left`
    Left,
    /// `%right`
    Right,
    /// `%nonassoc`: two in a row are an error.
    Forbidden,
    /// `%precedence`: a level, and no word on grouping.
    Unspecified,
}

impl Associativity {
    pub(crate) const DIRECTIVES: [(&str, Associativity); 4] = [
        ("%left", Associativity::Left),
        ("%right", Associativity::Right),
        ("%nonassoc", Associativity::Forbidden),
        ("%precedence", Associativity::Unspecified),
    ];

    /// The directive that declares it, such as `%left`.
    pub fn directive(self) -> &'static str {
        Self::DIRECTIVES[self as usize].0
    }
}

/// A declared precedence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// From 1; higher binds tighter.
    pub level: u32,
    /// How the level groups.
    pub associativity: Associativity,
}

/// A context-free grammar, with its end marker and its augmented start production.
#[derive(Clone, Debug)]
pub struct Grammar {
    names: Vec<String>,
    by_name: FxHashMap<String, Symbol>,
    end: Symbol,
    heads: Vec<Symbol>,
    bodies: Lists<Symbol>,
    by_head: Lists<Production>,
    spans: Vec<Span>,
    precedence: Vec<Option<Precedence>>,
    /// Each production's `%prec`.
    overrides: Vec<Option<Precedence>>,
}

impl Grammar {
    /// The start symbol as written.
    pub fn start(&self) -> Symbol {
        self.bodies[0][0]
    }

    /// The end marker, `$`.
    #[inline]
    pub fn end(&self) -> Symbol {
        self.end
    }

    /// Whether `symbol` is a terminal or the end marker.
    #[inline]
    pub fn is_terminal(&self, symbol: Symbol) -> bool {
        symbol <= self.end
    }

    /// The terminals in order of appearance, without the end marker.
    pub fn terminals(&self) -> impl ExactSizeIterator<Item = Symbol> + Clone + use<> {
        (0..self.end.0).map(Symbol)
    }

    /// The terminals and then the end marker: the columns of a parsing table.
    pub fn lookaheads(&self) -> impl ExactSizeIterator<Item = Symbol> + Clone + use<> {
        (0..self.end.0 + 1).map(Symbol)
    }

    /// The nonterminals in the order of their first productions, without the added start symbol.
    pub fn nonterminals(
        &self,
    ) -> impl ExactSizeIterator<Item = Symbol> + DoubleEndedIterator + Clone + use<> {
        (self.end.0 + 1..self.names.len() as u32 - 1).map(Symbol)
    }

    /// One more than the greatest [`Symbol::index`].
    pub fn symbol_count(&self) -> usize {
        self.names.len()
    }

    /// A symbol's name.
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.names[symbol.index()]
    }

    /// The symbol of that name. `$` is the end marker.
    pub fn symbol(&self, name: &str) -> Option<Symbol> {
        self.by_name.get(name).copied()
    }

    /// The productions as written, without the augmented one.
    pub fn productions(&self) -> impl ExactSizeIterator<Item = Production> + Clone + use<> {
        (1..self.heads.len() as u32).map(Production)
    }

    /// The production of that number. 0 is the augmented one.
    pub fn production(&self, number: usize) -> Option<Production> {
        (number < self.heads.len()).then_some(Production(number as u32))
    }

    pub(crate) fn augmented_productions(
        &self,
    ) -> impl ExactSizeIterator<Item = Production> + Clone + use<> {
        (0..self.heads.len() as u32).map(Production)
    }

    /// The productions of a nonterminal.
    #[inline]
    pub fn alternatives(&self, head: Symbol) -> &[Production] {
        &self.by_head[head.index()]
    }

    /// Whether the first symbol of the right side is a terminal.
    pub(crate) fn begins_with_terminal(&self, production: Production) -> bool {
        self.body(production).first().is_some_and(|&first| self.is_terminal(first))
    }

    /// The left side.
    #[inline]
    pub fn head(&self, production: Production) -> Symbol {
        self.heads[production.number()]
    }

    /// The right side, empty for ε.
    #[inline]
    pub fn body(&self, production: Production) -> &[Symbol] {
        &self.bodies[production.number()]
    }

    /// Whether the body is one nonterminal, as in `E → T`.
    pub fn is_unit(&self, production: Production) -> bool {
        matches!(*self.body(production), [only] if !self.is_terminal(only))
    }

    /// Where the production stands in its file. `None` if a transform made it.
    pub fn span(&self, production: Production) -> Option<Span> {
        Some(self.spans[production.number()]).filter(|&span| span != Span::default())
    }

    /// A terminal's declared precedence.
    pub fn precedence(&self, terminal: Symbol) -> Option<Precedence> {
        self.precedence[terminal.index()]
    }

    /// A production's precedence as in yacc: that of its `%prec`, or else of its last terminal.
    pub fn production_precedence(&self, production: Production) -> Option<Precedence> {
        let last_terminal =
            || self.body(production).iter().rev().find(|&&symbol| self.is_terminal(symbol));
        let precedence =
            self.overrides[production.number()].or_else(|| self.precedence(*last_terminal()?));
        precedence.filter(|precedence| precedence.level > 0)
    }

    /// The names of `symbols` with spaces between, or `ε`.
    pub fn spell(&self, symbols: &[Symbol]) -> String {
        let names: Vec<&str> = symbols.iter().map(|&symbol| self.name(symbol)).collect();
        if names.is_empty() { "ε".into() } else { names.join(" ") }
    }

    /// `A → x y`
    pub fn show(&self, production: Production) -> String {
        format!("{} → {}", self.name(self.head(production)), self.spell(self.body(production)))
    }

    /// A set of terminals as `{ a, b }`, with ε last if `epsilon`.
    pub fn show_set(&self, members: impl IntoIterator<Item = Symbol>, epsilon: bool) -> String {
        let names: Vec<&str> = members
            .into_iter()
            .map(|symbol| self.name(symbol))
            .chain(epsilon.then_some("ε"))
            .collect();
        if names.is_empty() { "{ }".into() } else { format!("{{ {} }}", names.join(", ")) }
    }

    /// The same productions from another start symbol.
    pub(crate) fn with_start(&self, start: Symbol) -> Grammar {
        let mut bodies = Lists::default();
        bodies.push([start]);
        for body in self.bodies.iter().skip(1) {
            bodies.push(body.iter().copied());
        }
        Grammar { bodies, ..self.clone() }
    }

    /// The same productions, with a new precedence for each terminal and a new level for each `%prec`.
    pub(crate) fn with_precedence(
        &self,
        of_terminal: impl Fn(Symbol) -> Option<Precedence>,
        of_level: impl Fn(u32) -> u32,
    ) -> Grammar {
        let mut grammar = self.clone();
        for terminal in self.terminals() {
            grammar.precedence[terminal.index()] = of_terminal(terminal);
        }
        for precedence in grammar.overrides.iter_mut().flatten() {
            precedence.level = of_level(precedence.level);
        }
        grammar
    }

    /// Every symbol of every body, in order. A production's symbols start at its
    /// [`body_start`](Self::body_start).
    pub(crate) fn body_symbols(&self) -> &[Symbol] {
        self.bodies.items()
    }

    #[inline(always)]
    pub(crate) fn body_start(&self, production: Production) -> usize {
        self.bodies.range(production.number()).start
    }

    pub(crate) fn precedence_override(&self, production: Production) -> Option<Precedence> {
        self.overrides[production.number()]
    }
}

/// A symbol of a [`Draft`], before the terminals are told from the nonterminals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(pub u32);

impl Name {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub(crate) struct DraftRule {
    pub head: Name,
    pub body: Vec<Name>,
    pub span: Span,
    pub precedence: Option<Precedence>,
}

/// A grammar being put together by a reader or a transform.
#[derive(Clone, Debug, Default)]
pub(crate) struct Draft {
    pub names: Vec<String>,
    by_name: FxHashMap<String, Name>,
    pub rules: Vec<DraftRule>,
    pub precedence: FxHashMap<Name, Precedence>,
    /// The head of production 0, if the user wrote that production.
    pub added_start: Option<String>,
    /// A name that stands for `$` in bodies, as yacc's token number 0 does.
    pub end_marker: Option<Name>,
}

impl Draft {
    pub fn name(&mut self, text: &str) -> Name {
        self.find(text).unwrap_or_else(|| {
            self.names.push(text.into());
            *self.by_name.entry(text.into()).or_insert(Name(self.names.len() as u32 - 1))
        })
    }

    pub fn find(&self, text: &str) -> Option<Name> {
        self.by_name.get(text).copied()
    }

    /// The heads and `start` become the nonterminals. Names that no rule uses are dropped.
    pub fn finish(&self, start: Name) -> Grammar {
        let mut is_nonterminal = vec![false; self.names.len()];
        let heads = || self.rules.iter().map(|rule| rule.head).chain([start]);
        for head in heads() {
            is_nonterminal[head.index()] = true;
        }

        let mut symbol_of: Vec<Option<Symbol>> = vec![None; self.names.len()];
        let (mut names, mut precedence) = (Vec::new(), Vec::new());
        let mut number = |name: Name, names: &mut Vec<String>| {
            symbol_of[name.index()].get_or_insert_with(|| {
                names.push(self.names[name.index()].clone());
                precedence.resize(names.len(), None);
                precedence[names.len() - 1] = self.precedence.get(&name).copied();
                Symbol(names.len() as u32 - 1)
            });
        };
        let used = self.rules.iter().flat_map(|rule| &rule.body);
        for &name in
            used.filter(|&&name| !is_nonterminal[name.index()] && Some(name) != self.end_marker)
        {
            number(name, &mut names);
        }
        let end = Symbol(names.len() as u32);
        names.push("$".into());
        for head in heads() {
            number(head, &mut names);
        }
        if let Some(name) = self.end_marker {
            symbol_of[name.index()].get_or_insert(end);
        }
        let by_name: FxHashMap<String, Symbol> =
            names.iter().cloned().zip((0..).map(Symbol)).collect();
        let primed = || format!("{}'", self.names[start.index()]);
        let mut augmented = self.added_start.clone().unwrap_or_else(primed);
        while by_name.contains_key(&augmented) {
            augmented.push('\'');
        }
        names.push(augmented);

        let symbol =
            |name: Name| symbol_of[name.index()].expect("every name in a rule was numbered");
        let mut heads = vec![Symbol(names.len() as u32 - 1)];
        let mut bodies = Lists::default();
        bodies.push([symbol(start)]);
        for rule in &self.rules {
            heads.push(symbol(rule.head));
            bodies.push(rule.body.iter().map(|&name| symbol(name)));
        }
        let by_head = Lists::grouped(
            names.len(),
            heads.iter().zip(0..).map(|(head, p)| (head.index(), Production(p))),
        );
        let spans =
            [Span::default()].into_iter().chain(self.rules.iter().map(|rule| rule.span)).collect();
        let overrides =
            [None].into_iter().chain(self.rules.iter().map(|rule| rule.precedence)).collect();
        Grammar { names, by_name, end, heads, bodies, by_head, spans, precedence, overrides }
    }
}
