//! LR(0) items (Dragon book, section 4.6.2).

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

/// An item as one number, which is quick to store and to compare.
///
/// ```text
///   0  E' → · E      2  E → · E + T      4  E → E + · T      6  E → · T
///   1  E' → E ·      3  E → E · + T      5  E → E + T ·      7  E → T ·
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct ItemId(u32);

impl ItemId {
    /// The item with the dot at the start of `production`.
    #[inline]
    pub fn dot_at_start(grammar: &Grammar, production: Production) -> ItemId {
        ItemId((grammar.body_start(production) + production.number()) as u32)
    }

    /// The same production, with the dot moved over one symbol.
    #[inline]
    pub fn advanced(self) -> ItemId {
        ItemId(self.0 + 1)
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// All the items of a grammar, by their numbers.
#[derive(Clone, Debug)]
pub(super) struct Items {
    items: Vec<Item>,
    after_dot: Vec<Option<Symbol>>,
}

impl Items {
    pub fn new(grammar: &Grammar) -> Items {
        let mut items = Vec::new();
        for production in grammar.augmented_productions() {
            for dot in 0..=grammar.body(production).len() {
                items.push(Item { production, dot });
            }
        }
        Items { after_dot: items.iter().map(|item| item.next(grammar)).collect(), items }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ItemId> + use<> {
        (0..self.items.len() as u32).map(ItemId)
    }

    #[inline]
    pub fn item(&self, id: ItemId) -> Item {
        self.items[id.index()]
    }

    /// The symbol after the dot, or `None` if the dot is at the end.
    #[inline]
    pub fn after_dot(&self, id: ItemId) -> Option<Symbol> {
        self.after_dot[id.index()]
    }
}
