//! Recursive descent with full backtracking: a failure goes back to the latest choice that has an
//! alternative left, even one inside a call that has already returned. The calls are an explicit
//! stack.

use super::{Run, within};
use crate::{Grammar, Move, ParseTree, Symbol};
use complab_source::Limit;

/// A nonterminal whose later alternatives are untried.
struct Choice {
    /// The move that first expanded it.
    line: usize,
    top: usize,
    position: usize,
    alternative: usize,
    /// How much of `symbols` existed then.
    symbols: usize,
}

/// Tries the alternatives in the order written. The grammar must not be left-recursive.
pub fn parse_by_descent(
    grammar: &Grammar,
    input: &[Symbol],
    max_steps: usize,
) -> Result<Run, Limit> {
    // What remains to be matched, as linked lists that share their tails.
    let mut symbols: Vec<(Symbol, usize)> = vec![(grammar.end(), 0), (grammar.start(), 0)];
    let (mut top, mut position, mut alternative) = (1, 0, 0);
    let (mut moves, mut choices) = (Vec::new(), Vec::<Choice>::new());
    let mut work = 0;
    loop {
        let ((symbol, below), lookahead) =
            (symbols[top], input.get(position).copied().unwrap_or(grammar.end()));
        let alternatives = grammar.alternatives(symbol);
        let made = if symbol == lookahead {
            (top, position) = (below, position + 1);
            if symbol == grammar.end() { Move::Accept } else { Move::Match(symbol) }
        } else if let Some(&production) = alternatives.get(alternative) {
            let choice = Choice {
                line: moves.len(),
                top,
                position,
                alternative: alternative + 1,
                symbols: symbols.len(),
            };
            choices.extend((choice.alternative < alternatives.len()).then_some(choice));
            top = grammar.body(production).iter().rev().fold(below, |below, &symbol| {
                symbols.push((symbol, below));
                symbols.len() - 1
            });
            alternative = 0;
            work += grammar.body(production).len();
            Move::Expand(production)
        } else if let Some(choice) = choices.pop() {
            (top, position, alternative) = (choice.top, choice.position, choice.alternative);
            symbols.truncate(choice.symbols);
            Move::Retreat(choice.line as u32)
        } else {
            Move::Error
        };
        moves.push(made);
        within("backtracking", moves.len() + work, max_steps)?;
        if matches!(made, Move::Accept | Move::Error) {
            return Ok(Run { tree: ParseTree::from_moves(grammar, &moves), moves, looped: false });
        }
    }
}
