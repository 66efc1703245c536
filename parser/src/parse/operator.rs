//! Operator-precedence parsing (Dragon book, first edition, algorithm 4.5).
//!
//! The book's parser looks at terminals alone, and so accepts `id + * id`. This one checks each
//! handle against the productions, keeping for each phrase on the stack all the nonterminals that
//! it can be.

use super::{Run, within};
use crate::{Grammar, Move, ParseTree, PrecedenceTable, Production, Symbol};
use complab_source::{Limit, Lists};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

#[derive(Clone, Copy)]
enum Entry {
    Terminal(Symbol),
    Phrase(usize),
}

/// A reduced handle.
struct Phrase {
    /// Each nonterminal that derives it, with the production that starts to. One of the handle's
    /// own comes first.
    readings: Vec<(Symbol, Production)>,
    operands: Vec<usize>,
}

impl Phrase {
    fn as_a(&self, nonterminal: Symbol) -> Option<Production> {
        self.readings
            .iter()
            .find(|(head, _)| *head == nonterminal)
            .map(|&(_, production)| production)
    }
}

/// In a conflict the parser shifts.
pub fn parse_by_precedence(
    grammar: &Grammar,
    table: &PrecedenceTable,
    input: &[Symbol],
    max_steps: usize,
) -> Result<Run, Limit> {
    let is_unit =
        |production| matches!(*grammar.body(production), [only] if !grammar.is_terminal(only));
    let units = Lists::grouped(
        grammar.symbol_count(),
        grammar.productions().filter(|&p| is_unit(p)).map(|p| (grammar.body(p)[0].index(), p)),
    );
    let mut by_skeleton: FxHashMap<Vec<Option<Symbol>>, Vec<Production>> = FxHashMap::default();
    for production in grammar.productions() {
        let skeleton = grammar
            .body(production)
            .iter()
            .map(|&symbol| grammar.is_terminal(symbol).then_some(symbol));
        by_skeleton.entry(skeleton.collect()).or_default().push(production);
    }

    // Each entry with whether a handle starts at it, or at the phrase just below it.
    let mut stack = vec![(Entry::Terminal(grammar.end()), true)];
    let (mut moves, mut phrases, mut position, mut work) = (Vec::new(), Vec::<Phrase>::new(), 0, 0);
    let terminal = |&(entry, _): &(Entry, bool)| {
        if let Entry::Terminal(terminal) = entry { Some(terminal) } else { None }
    };
    loop {
        let (top, lookahead) = (
            stack.iter().rev().find_map(terminal).unwrap_or(grammar.end()),
            input.get(position).copied().unwrap_or(grammar.end()),
        );
        match (table.between(top, lookahead).first(), &stack[..]) {
            (Some(&relation @ (Ordering::Less | Ordering::Equal)), _) => {
                stack.push((Entry::Terminal(lookahead), relation == Ordering::Less));
                moves.push(Move::Shift(lookahead, None));
                position += 1;
            }
            (Some(Ordering::Greater), _) => {
                let opening = stack.iter().rposition(|&(_, opens)| opens).unwrap_or(0);
                let handle =
                    stack.split_off(opening - usize::from(terminal(&stack[opening - 1]).is_none()));
                let fits = |&&production: &&Production| {
                    let mut parts = handle.iter().zip(grammar.body(production));
                    parts.all(|(&(entry, _), &symbol)| {
                        if let Entry::Phrase(phrase) = entry {
                            phrases[phrase].as_a(symbol).is_some()
                        } else {
                            true
                        }
                    })
                };
                let candidates = by_skeleton
                    .get(&handle.iter().map(terminal).collect::<Vec<_>>())
                    .into_iter()
                    .flatten()
                    .filter(fits);
                let operands = handle.iter().filter_map(|&(entry, _)| {
                    if let Entry::Phrase(phrase) = entry { Some(phrase) } else { None }
                });
                let mut phrase = Phrase {
                    readings: candidates.map(|&p| (grammar.head(p), p)).collect(),
                    operands: operands.collect(),
                };
                let Some(&(_, production)) = phrase.readings.first() else { break };
                let mut next = 0;
                while let Some(&(head, _)) = phrase.readings.get(next) {
                    for &unit in &units[head.index()] {
                        phrase.readings.extend(
                            phrase
                                .as_a(grammar.head(unit))
                                .is_none()
                                .then_some((grammar.head(unit), unit)),
                        );
                    }
                    next += 1;
                    work += 1 + phrase.readings.len() / 16;
                }
                stack.push((Entry::Phrase(phrases.len()), false));
                phrases.push(phrase);
                moves.push(Move::Reduce(production, None));
            }
            (None, &[_, (Entry::Phrase(root), _)])
                if lookahead == grammar.end() && phrases[root].as_a(grammar.start()).is_some() =>
            {
                moves.push(Move::Accept);
                return Ok(Run { moves, tree: Some(tree(grammar, &phrases, root)), looped: false });
            }
            (None, _) => break,
        }
        within("the parser", moves.len() + work, max_steps)?;
    }
    moves.push(Move::Error);
    Ok(Run { moves, tree: None, looped: false })
}

/// The parse tree, with the unit productions that the parser never sees.
fn tree(grammar: &Grammar, phrases: &[Phrase], root: usize) -> ParseTree {
    let mut pending = vec![(grammar.start(), root)];
    let leftmost = std::iter::from_fn(|| {
        let (nonterminal, phrase) = pending.pop()?;
        let production = phrases[phrase].as_a(nonterminal)?;
        let inner =
            grammar.body(production).iter().copied().filter(|&symbol| !grammar.is_terminal(symbol));
        match *grammar.body(production) {
            [only] if !grammar.is_terminal(only) => pending.push((only, phrase)),
            _ => pending.extend(inner.rev().zip(phrases[phrase].operands.iter().copied().rev())),
        }
        Some(production)
    });
    ParseTree::from_leftmost(grammar, leftmost)
}
