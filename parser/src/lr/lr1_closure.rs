//! The CLOSURE of LR(1) items (Dragon book, figure 4.40), for any lookaheads of the kernel.
//!
//! The book's rule is: for [A → α · B β, a], add [B → · γ, b] for each b in FIRST(β a).
//!
//! The terminals of FIRST(β) do not depend on a. They are *generated spontaneously*. And a itself
//! is passed on, or *propagates*, exactly if β derives ε. So a closure can be worked out once with
//! the kernel's lookaheads left open, as the book does with its dummy lookahead # in algorithm
//! 4.62.
//!
//! ```text
//!   S' → · S        #            the kernel
//!   S  → · L = R    #
//!   S  → · R        #
//!   L  → · * R      = and #      = is spontaneous, and # propagates
//!   L  → · id       = and #
//!   R  → · L        #
//! ```

use super::items::{ItemId, Items};
use super::lr0::Closure;
use crate::bits::{self, BitRows};
use crate::{First, Grammar, Symbol, digraph};
use complab_source::{ListSet, Lists};

/// A closure whose kernel has unknown lookaheads.
///
/// Items with the same lookaheads form a *group*. Each kernel item is a group of its own, numbered
/// by its place. After those there is one group for each nonterminal B, with all the items B → · γ.
pub(super) struct OpenClosure {
    /// Each item with its group.
    pub items: Vec<(ItemId, usize)>,
    kernel_size: usize,
    /// For each group of a nonterminal, the lookaheads that arise in the closure itself.
    spontaneous: BitRows,
    /// For each group of a nonterminal, the places of the kernel items whose lookaheads reach it.
    propagated_from: Lists<u32>,
}

impl OpenClosure {
    /// The lookaheads that a group has whatever those of the kernel are.
    pub fn spontaneous(&self, group: usize) -> &[u64] {
        match group.checked_sub(self.kernel_size) {
            Some(row) => self.spontaneous.row(row),
            None => &[],
        }
    }

    /// The places of the kernel items whose lookaheads a group has too.
    pub fn propagated_from(&self, group: usize) -> impl Iterator<Item = usize> {
        let (itself, others) = match group.checked_sub(self.kernel_size) {
            Some(row) => (None, &self.propagated_from[row]),
            None => (Some(group), &[][..]),
        };
        itself.into_iter().chain(others.iter().map(|&place| place as usize))
    }

    /// Fills in the lookaheads. `lookaheads` comes with the set of each kernel item, and leaves
    /// with the set of every group. A set is its number in `sets`.
    pub fn fill_in(
        &self,
        lookaheads: &mut Vec<u32>,
        sets: &mut ListSet<u64>,
        buffer: &mut Vec<u64>,
    ) {
        for (row, places) in self.propagated_from.iter().enumerate() {
            buffer.clear();
            buffer.extend(self.spontaneous.row(row));
            for &place in places {
                let kernel_set = lookaheads[place as usize];
                bits::unite(buffer, &sets.lists()[kernel_set as usize]);
            }
            let (set, _) = sets.insert(buffer);
            lookaheads.push(set);
        }
    }
}

/// Which items a closure has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cores {
    /// Those of the LR(0) closure.
    Lr0,
    /// Only those that have a lookahead. The two differ where a nonterminal derives no sentence.
    Lr1,
}

/// Computes [`OpenClosure`]s, and keeps its buffers from one to the next.
pub(super) struct Lr1Closure<'a> {
    grammar: &'a Grammar,
    items: &'a Items,
    lr0_closure: Closure<'a>,
    /// For each item A → α · B β: FIRST(β), and whether β derives ε.
    first_of_beta: BitRows,
    beta_is_nullable: Vec<bool>,
    /// Each nonterminal's row in the closure at hand.
    row_of: Vec<usize>,
}

impl<'a> Lr1Closure<'a> {
    pub fn new(grammar: &'a Grammar, items: &'a Items) -> Self {
        let first = First::new(grammar);
        let mut first_of_beta = BitRows::new(items.len(), grammar.lookaheads().len());
        let mut beta_is_nullable = vec![true; items.len()];
        // From the right, since an item's β is one symbol and then the β of the next item.
        for item in items.ids().rev() {
            if items.after_dot(item).is_some()
                && let Some(start_of_beta) = items.after_dot(item.advanced())
            {
                let (this, next) = (item.index(), item.advanced().index());
                let can_vanish = first.add_to(first_of_beta.row_mut(this), &[start_of_beta]);
                if can_vanish {
                    first_of_beta.merge(this, next);
                }
                beta_is_nullable[this] = can_vanish && beta_is_nullable[next];
            }
        }
        Lr1Closure {
            grammar,
            items,
            lr0_closure: Closure::new(grammar, items),
            first_of_beta,
            beta_is_nullable,
            row_of: vec![0; grammar.symbol_count()],
        }
    }

    pub fn of(&mut self, kernel: &[ItemId], cores: Cores) -> OpenClosure {
        let Lr1Closure { grammar, items, lr0_closure, first_of_beta, beta_is_nullable, row_of } =
            self;
        let gives_lookahead = |item: ItemId| {
            beta_is_nullable[item.index()] || !bits::is_empty(first_of_beta.row(item.index()))
        };
        let expands = |item| cores == Cores::Lr0 || gives_lookahead(item);
        let added = &lr0_closure.restricted(kernel, expands)[kernel.len()..];

        let mut grouped: Vec<(ItemId, usize)> = kernel.iter().copied().zip(0..).collect();
        let head = |item| grammar.head(items.item(item).production);
        let mut row_count = 0;
        for alternatives in added.chunk_by(|&a, &b| head(a) == head(b)) {
            row_of[head(alternatives[0]).index()] = row_count;
            grouped.extend(alternatives.iter().map(|&item| (item, kernel.len() + row_count)));
            row_count += 1;
        }

        let mut spontaneous = BitRows::new(row_count, grammar.lookaheads().len());
        // These rows have a bit for each kernel item, which is that item's own #.
        let mut propagated = BitRows::new(row_count, kernel.len());
        let mut inclusions = Vec::new();
        for &(item, group) in &grouped {
            // The item is [A → α · B β, a].
            let Some(b) = items.after_dot(item) else { continue };
            if grammar.alternatives(b).is_empty() || !expands(item) {
                continue;
            }
            let row = row_of[b.index()];
            // The items of B get FIRST(β) …
            bits::unite(spontaneous.row_mut(row), first_of_beta.row(item.index()));
            // … and if β derives ε, they get a.
            if beta_is_nullable[item.index()] {
                match group.checked_sub(kernel.len()) {
                    Some(row_of_a) => inclusions.push((row as u32, row_of_a as u32)),
                    None => bits::insert(propagated.row_mut(row), Symbol(group as u32)),
                }
            }
        }
        let inclusions = digraph::edges(row_count, &inclusions);
        digraph::close(&mut spontaneous, &inclusions);
        digraph::close(&mut propagated, &inclusions);

        let mut propagated_from = Lists::default();
        for row in 0..row_count {
            propagated_from.push(bits::members(propagated.row(row)).map(|place| place.0));
        }
        OpenClosure { items: grouped, kernel_size: kernel.len(), spontaneous, propagated_from }
    }
}
