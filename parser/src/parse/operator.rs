//! Operator-precedence parsing (Dragon book, first edition, algorithm 4.5).
//!
//! The parser compares the topmost terminal a on its stack with the next input symbol b. If a <· b
//! or a =· b, it shifts. If a ·> b, it reduces. The handle reaches back to the nearest <·:
//!
//! ```text
//!   $ <· E + <· T * F ·> $
//!               └───┘ the handle
//! ```
//!
//! The book's parser looks at terminals alone, and so accepts `id + * id`. This one also checks
//! each handle against the productions. For that it keeps, with each phrase on the stack, all the
//! nonterminals that the phrase can be.

use super::{Run, check_steps};
use crate::{Grammar, Move, ParseTree, PrecedenceTable, Production, Symbol};
use complab_source::{Limit, Lists};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

/// Parses by the relations of `table`. In a conflict the parser shifts.
pub fn parse_by_precedence(
    grammar: &Grammar,
    table: &PrecedenceTable,
    input: &[Symbol],
    max_steps: usize,
) -> Result<Run, Limit> {
    let mut phrases = Phrases::new(grammar);
    let mut stack = vec![Entry::Terminal { symbol: grammar.end(), starts_handle: true }];
    let mut moves = Vec::new();
    let mut position = 0;
    loop {
        let a = stack.iter().rev().find_map(Entry::terminal).unwrap_or(grammar.end());
        let b = input.get(position).copied().unwrap_or(grammar.end());

        match table.between(a, b).first() {
            Some(&relation @ (Ordering::Less | Ordering::Equal)) => {
                stack
                    .push(Entry::Terminal { symbol: b, starts_handle: relation == Ordering::Less });
                position += 1;
                moves.push(Move::Shift(b, None));
            }
            Some(Ordering::Greater) => {
                let handle = pop_handle(&mut stack);
                let Some((phrase, production)) = phrases.reduce(&handle) else { break };
                stack.push(Entry::Phrase(phrase));
                moves.push(Move::Reduce(production, None));
            }
            None => {
                // `$` meets `$`, with one phrase between them that can be the start symbol.
                if let [_, Entry::Phrase(root)] = stack[..]
                    && b == grammar.end()
                    && phrases.list[root].production_for(grammar.start()).is_some()
                {
                    moves.push(Move::Accept);
                    return Ok(Run { moves, tree: Some(phrases.tree(root)), looped: false });
                }
                break;
            }
        }
        check_steps("the parser", moves.len() + phrases.work, max_steps)?;
    }
    moves.push(Move::Error);
    Ok(Run { moves, tree: None, looped: false })
}

/// Pops back to the terminal that was shifted on <·, and the operand to its left if there is one.
fn pop_handle(stack: &mut Vec<Entry>) -> Vec<Entry> {
    let starts_handle =
        |entry: &Entry| matches!(entry, Entry::Terminal { starts_handle: true, .. });
    let mut start = stack.iter().rposition(starts_handle).unwrap_or(0);
    if let Entry::Phrase(_) = stack[start - 1] {
        start -= 1;
    }
    stack.split_off(start)
}

#[derive(Clone, Copy)]
enum Entry {
    Terminal {
        symbol: Symbol,
        starts_handle: bool,
    },
    /// A place in [`Phrases::list`].
    Phrase(usize),
}

impl Entry {
    fn terminal(&self) -> Option<Symbol> {
        match *self {
            Entry::Terminal { symbol, .. } => Some(symbol),
            Entry::Phrase(_) => None,
        }
    }
}

/// A handle that has been reduced.
struct Phrase {
    /// Each nonterminal that derives it, with the first production of that derivation.
    readings: Vec<(Symbol, Production)>,
    /// The phrases inside the handle.
    operands: Vec<usize>,
}

impl Phrase {
    fn production_for(&self, nonterminal: Symbol) -> Option<Production> {
        self.readings
            .iter()
            .find(|(head, _)| *head == nonterminal)
            .map(|&(_, production)| production)
    }
}

struct Phrases<'a> {
    grammar: &'a Grammar,
    /// The productions by their bodies, with `None` for each nonterminal.
    by_skeleton: FxHashMap<Vec<Option<Symbol>>, Vec<Production>>,
    /// For each B, the unit productions A → B.
    units: Lists<Production>,
    list: Vec<Phrase>,
    work: usize,
}

impl<'a> Phrases<'a> {
    fn new(grammar: &'a Grammar) -> Self {
        let mut by_skeleton: FxHashMap<_, Vec<Production>> = FxHashMap::default();
        let mut units = Vec::new();
        for production in grammar.productions() {
            let body = grammar.body(production);
            let skeleton = body.iter().map(|&symbol| grammar.is_terminal(symbol).then_some(symbol));
            by_skeleton.entry(skeleton.collect()).or_default().push(production);
            if grammar.is_unit(production) {
                units.push((body[0].index(), production));
            }
        }
        let units = Lists::grouped(grammar.symbol_count(), units.iter().copied());
        Phrases { grammar, by_skeleton, units, list: Vec::new(), work: 0 }
    }

    /// Makes a phrase of `handle`. Returns it with the first production that fits, if any does.
    fn reduce(&mut self, handle: &[Entry]) -> Option<(usize, Production)> {
        let mut phrase = Phrase { readings: Vec::new(), operands: Vec::new() };
        for entry in handle {
            if let Entry::Phrase(operand) = *entry {
                phrase.operands.push(operand);
            }
        }
        let skeleton: Vec<Option<Symbol>> = handle.iter().map(Entry::terminal).collect();
        for &production in self.by_skeleton.get(&skeleton)? {
            if self.operands_fit(handle, production) {
                phrase.readings.push((self.grammar.head(production), production));
            }
        }
        let &(_, production) = phrase.readings.first()?;

        // A phrase that can be B can also be A, if A → B.
        let mut next = 0;
        while let Some(&(b, _)) = phrase.readings.get(next) {
            for &unit in &self.units[b.index()] {
                let a = self.grammar.head(unit);
                if phrase.production_for(a).is_none() {
                    phrase.readings.push((a, unit));
                }
            }
            next += 1;
            self.work += 1 + phrase.readings.len() / 16;
        }
        self.list.push(phrase);
        Some((self.list.len() - 1, production))
    }

    /// Whether each phrase of `handle` can be the nonterminal at its place in the body.
    fn operands_fit(&self, handle: &[Entry], production: Production) -> bool {
        handle.iter().zip(self.grammar.body(production)).all(|(entry, &symbol)| match *entry {
            Entry::Phrase(phrase) => self.list[phrase].production_for(symbol).is_some(),
            Entry::Terminal { .. } => true,
        })
    }

    /// The parse tree, with the unit productions that the parser never sees.
    fn tree(&self, root: usize) -> ParseTree {
        let grammar = self.grammar;
        let mut leftmost = Vec::new();
        let mut pending = vec![(grammar.start(), root)];
        while let Some((nonterminal, phrase)) = pending.pop() {
            let production = self.list[phrase]
                .production_for(nonterminal)
                .expect("the operands were checked to fit");
            leftmost.push(production);
            let body = grammar.body(production);
            if grammar.is_unit(production) {
                pending.push((body[0], phrase));
            } else {
                let nonterminals =
                    body.iter().copied().filter(|&symbol| !grammar.is_terminal(symbol));
                pending.extend(
                    nonterminals.rev().zip(self.list[phrase].operands.iter().copied().rev()),
                );
            }
        }
        ParseTree::from_leftmost(grammar, leftmost)
    }
}
