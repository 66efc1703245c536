//! The shortest strings that a grammar's symbols derive, and that can stand around them.

use complab_parser::{Grammar, Symbol};

/// Longer ones count as none.
const LONGEST: usize = 50;

pub type Yields = Vec<Option<Vec<Symbol>>>;

/// A shortest string of terminals that `symbols` derive.
fn yield_of(symbols: &[Symbol], yields: &Yields) -> Option<Vec<Symbol>> {
    let mut result = Vec::new();
    for symbol in symbols {
        result.extend(yields[symbol.index()].as_ref()?);
    }
    (result.len() <= LONGEST).then_some(result)
}

/// For each symbol, a shortest string of terminals that it derives.
pub fn shortest_yields(grammar: &Grammar) -> Yields {
    let mut yields = vec![None; grammar.symbol_count()];
    for terminal in grammar.lookaheads() {
        yields[terminal.index()] = Some(vec![terminal]);
    }
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for production in grammar.productions() {
            let Some(new) = yield_of(grammar.body(production), &yields) else { continue };
            let old = &mut yields[grammar.head(production).index()];
            if old.as_ref().is_none_or(|old| new.len() < old.len()) {
                *old = Some(new);
                has_changed = true;
            }
        }
    }
    yields
}

pub type Context = (Vec<Symbol>, Vec<Symbol>);

/// For each symbol, the fewest terminals that can stand before and after it in a sentence.
pub fn shortest_contexts(grammar: &Grammar, yields: &Yields) -> Vec<Option<Context>> {
    let mut contexts: Vec<Option<Context>> = vec![None; grammar.symbol_count()];
    contexts[grammar.start().index()] = Some(Context::default());
    let length = |(before, after): &Context| before.len() + after.len();
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        for production in grammar.productions() {
            let Some((before, after)) = contexts[grammar.head(production).index()].clone() else {
                continue;
            };
            let body = grammar.body(production);
            for at in 0..body.len().min(LONGEST) {
                let (Some(left), Some(right)) =
                    (yield_of(&body[..at], yields), yield_of(&body[at + 1..], yields))
                else {
                    continue;
                };
                let new = ([&before[..], &left].concat(), [&right[..], &after].concat());
                let old = &mut contexts[body[at].index()];
                if length(&new) <= LONGEST
                    && old.as_ref().is_none_or(|old| length(&new) < length(old))
                {
                    *old = Some(new);
                    has_changed = true;
                }
            }
        }
    }
    contexts
}
