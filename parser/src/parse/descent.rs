//! Recursive descent with backtracking (Dragon book, section 4.4.1).
//!
//! The parser tries the alternatives of a nonterminal in the order written. When a terminal does
//! not match, it goes back to the latest choice that has an alternative left. That choice may be
//! inside a call that has already returned. With S → A b and A → a | a a, the input `a a b` needs
//! that. A function cannot be entered again after it has returned, so the calls are kept on a stack
//! of our own.

use super::{Run, check_steps};
use crate::{Grammar, Move, ParseTree, Symbol};
use complab_source::Limit;

/// Tries the alternatives in the order written. The grammar must not be left-recursive.
pub fn parse_by_descent(
    grammar: &Grammar,
    input: &[Symbol],
    max_steps: usize,
) -> Result<Run, Limit> {
    // What is still to be matched, as a linked list: each symbol with the place of the one after
    // it. A choice can come back to an older list, because no entry is ever changed.
    let mut goals: Vec<(Symbol, usize)> = vec![(grammar.end(), 0), (grammar.start(), 0)];
    let mut now = State { goal: 1, position: 0, alternative: 0 };
    let mut choices: Vec<Choice> = Vec::new();
    let mut moves = Vec::new();
    let mut symbols_pushed = 0;

    loop {
        let (symbol, rest) = goals[now.goal];
        let lookahead = input.get(now.position).copied().unwrap_or(grammar.end());
        let alternatives = grammar.alternatives(symbol);

        let next_move = if symbol == lookahead {
            // The terminal matches, so the input advances.
            now.goal = rest;
            now.position += 1;
            if symbol == grammar.end() { Move::Accept } else { Move::Match(symbol) }
        } else if let Some(&production) = alternatives.get(now.alternative) {
            // Choose a production, and remember the next one in case this one fails.
            if now.alternative + 1 < alternatives.len() {
                let retry = State { alternative: now.alternative + 1, ..now };
                choices.push(Choice { retry, move_number: moves.len(), goal_count: goals.len() });
            }
            now.goal = rest;
            now.alternative = 0;
            for &x in grammar.body(production).iter().rev() {
                goals.push((x, now.goal));
                now.goal = goals.len() - 1;
                symbols_pushed += 1;
            }
            Move::Expand(production)
        } else if let Some(choice) = choices.pop() {
            // Backtrack: the goals and the input go back to what they were at the choice.
            now = choice.retry;
            goals.truncate(choice.goal_count);
            Move::Retreat(choice.move_number as u32)
        } else {
            Move::Error
        };

        moves.push(next_move);
        check_steps("backtracking", moves.len() + symbols_pushed, max_steps)?;
        if matches!(next_move, Move::Accept | Move::Error) {
            return Ok(Run { tree: ParseTree::from_moves(grammar, &moves), moves, looped: false });
        }
    }
}

#[derive(Clone, Copy)]
struct State {
    /// The place in the goals of the next symbol to match.
    goal: usize,
    /// How much of the input is matched.
    position: usize,
    /// The alternative to try, if that symbol is a nonterminal.
    alternative: usize,
}

/// A nonterminal whose later alternatives are untried.
struct Choice {
    retry: State,
    /// The move that expanded it.
    move_number: usize,
    /// How many goals there were then.
    goal_count: usize,
}
