//! Items, and the CLOSURE and GOTO of item sets (Dragon book, section 4.6.2).

use crate::{Grammar, Production, Symbol};

/// A production with a dot in its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Item {
    /// The production.
    pub production: Production,
    /// How many symbols stand before the dot.
    pub dot: usize,
}

impl Item {
    /// The symbol after the dot.
    pub fn next(self, grammar: &Grammar) -> Option<Symbol> {
        grammar.body(self.production).get(self.dot).copied()
    }

    /// `A → x · y`
    pub fn show(self, grammar: &Grammar) -> String {
        let mut names: Vec<&str> =
            grammar.body(self.production).iter().map(|&symbol| grammar.name(symbol)).collect();
        names.insert(self.dot, "·");
        format!("{} → {}", grammar.name(grammar.head(self.production)), names.join(" "))
    }
}

/// Every item as one number. Moving the dot on adds one.
#[derive(Clone, Debug)]
pub(crate) struct Items {
    items: Vec<Item>,
    next: Vec<Option<Symbol>>,
}

impl Items {
    pub fn new(grammar: &Grammar) -> Items {
        let of = |production| {
            (0..=grammar.body(production).len()).map(move |dot| Item { production, dot })
        };
        let items: Vec<Item> = grammar.augmented_productions().flat_map(of).collect();
        Items { next: items.iter().map(|item| item.next(grammar)).collect(), items }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    /// The item with the dot at the start of `production`.
    #[inline]
    pub fn initial(grammar: &Grammar, production: Production) -> u32 {
        (grammar.body_start(production) + production.number()) as u32
    }

    #[inline]
    pub fn item(&self, number: u32) -> Item {
        self.items[number as usize]
    }

    #[inline]
    pub fn next(&self, number: u32) -> Option<Symbol> {
        self.next[number as usize]
    }
}

/// Computes closures and their successors, with scratch space that is kept from one state to the
/// next.
pub(super) struct Closure {
    /// The kernel, then the added items in the order in which the textbook's loop adds them.
    pub items: Vec<u32>,
    /// The symbols that follow a dot, in order of first appearance.
    pub symbols: Vec<Symbol>,
    /// For each of those symbols, the places in `items` that have the dot before it.
    places: Vec<Vec<u32>>,
    expanded: Vec<bool>,
}

impl Closure {
    pub fn new(grammar: &Grammar) -> Closure {
        let count = grammar.symbol_count();
        Closure {
            items: Vec::new(),
            symbols: Vec::new(),
            places: vec![Vec::new(); count],
            expanded: vec![false; count],
        }
    }

    /// Closes `kernel`. An item brings in the productions after its dot only if it `expands`.
    #[inline]
    pub fn compute(
        &mut self,
        grammar: &Grammar,
        all: &Items,
        kernel: &[u32],
        expands: impl Fn(u32) -> bool,
    ) {
        for symbol in self.symbols.drain(..) {
            self.places[symbol.index()].clear();
            self.expanded[symbol.index()] = false;
        }
        self.items.clear();
        self.items.extend(kernel);
        let mut place = 0;
        while let Some(&item) = self.items.get(place) {
            if let Some(symbol) = all.next(item) {
                if self.places[symbol.index()].is_empty() {
                    self.symbols.push(symbol);
                }
                self.places[symbol.index()].push(place as u32);
                if !grammar.is_terminal(symbol)
                    && expands(item)
                    && !std::mem::replace(&mut self.expanded[symbol.index()], true)
                {
                    self.items.extend(
                        grammar.alternatives(symbol).iter().map(|&p| Items::initial(grammar, p)),
                    );
                }
            }
            place += 1;
        }
    }

    #[inline]
    pub fn places(&self, symbol: Symbol) -> &[u32] {
        &self.places[symbol.index()]
    }

    /// The kernel of GOTO on `symbol`.
    #[inline]
    pub fn goto(&self, symbol: Symbol) -> impl Iterator<Item = u32> {
        self.places(symbol).iter().map(|&place| self.items[place as usize] + 1)
    }
}
