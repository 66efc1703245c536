//! The table-driven parsers, run over a whole input. Their single moves are in `ll/parser.rs` and
//! `lr/parser.rs`.

use super::{Run, check_steps};
use crate::{Grammar, LlParser, LlTable, LrParser, LrTable, Move, ParseTree, Symbol, lr};
use complab_source::Limit;

/// Predictive parsing, of a grammar without left recursion. With `recover` it goes on after an
/// error in panic mode.
pub fn parse_ll(
    grammar: &Grammar,
    table: &LlTable,
    input: &[Symbol],
    recover: bool,
    max_steps: usize,
) -> Result<Run, Limit> {
    let mut parser = LlParser::new(grammar, table);
    let mut panic_mode = PanicMode { grammar, table, restarted_at: None };
    let mut moves = Vec::new();
    let mut position = 0;
    loop {
        let lookahead = input.get(position).copied().unwrap_or(grammar.end());
        let mut next_move = parser.step(lookahead);
        if next_move == Move::Error && recover {
            next_move = panic_mode.recover(parser.stack(), lookahead, position);
        }
        moves.push(next_move);
        check_steps("the parser", moves.len(), max_steps)?;
        match next_move {
            Move::Match(_) | Move::Skip(_) => position += 1,
            Move::Accept | Move::Error => break,
            _ => {}
        }
    }
    Ok(Run { tree: ParseTree::from_moves(grammar, &moves), moves, looped: false })
}

/// Error recovery in predictive parsing (Dragon book, section 4.4.5).
struct PanicMode<'a> {
    grammar: &'a Grammar,
    table: &'a LlTable,
    /// Starting again twice at one place in the input would never end.
    restarted_at: Option<usize>,
}

impl PanicMode<'_> {
    /// Makes a move where the table has none.
    fn recover(&mut self, stack: &mut Vec<u32>, lookahead: Symbol, position: usize) -> Move {
        let grammar = self.grammar;
        let top = Symbol(stack[stack.len() - 1]);

        // The stack has run out before the input. Start again as soon as a sentence can start.
        if top == grammar.end() {
            let can_start = self.table.first().starts(&[grammar.start()], lookahead);
            if !can_start || self.restarted_at == Some(position) {
                return Move::Skip(lookahead);
            }
            self.restarted_at = Some(position);
            stack.push(grammar.start().0);
            return Move::Restart;
        }

        // A terminal that does not match is popped. So is a nonterminal whose entry is "synch",
        // unless it is the last one, which is needed for the rest of the input.
        let is_last = stack.len() == 2;
        if grammar.is_terminal(top)
            || lookahead == grammar.end()
            || self.table.is_synch(top, lookahead) && !is_last
        {
            stack.pop();
            return Move::Pop(top);
        }
        // The entry is blank, so the input symbol is skipped.
        Move::Skip(lookahead)
    }
}

/// LR parsing.
pub fn parse_lr(
    grammar: &Grammar,
    table: &LrTable,
    input: &[Symbol],
    max_steps: usize,
) -> Result<Run, Limit> {
    parse_lr_with_recovery(grammar, table, input, false, max_steps)
}

/// With `recover` it goes on after an error in panic mode.
pub(crate) fn parse_lr_with_recovery(
    grammar: &Grammar,
    table: &LrTable,
    input: &[Symbol],
    recover: bool,
    max_steps: usize,
) -> Result<Run, Limit> {
    let mut parser = LrParser::new(grammar, table);
    let mut panic_mode = recover.then(|| lr::PanicMode::new(grammar, table, input, max_steps));
    let mut loop_check = LoopCheck::default();
    let mut moves = Vec::new();
    let mut position = 0;
    loop {
        let lookahead = input.get(position).copied().unwrap_or(grammar.end());
        let next_move = parser.step(lookahead);
        if next_move == Move::Error
            && let Some(panic_mode) = &mut panic_mode
            && let Some(place) = panic_mode.recover(&mut parser, input, position, &mut moves)?
        {
            position = place;
            loop_check.visited.clear();
            continue;
        }
        moves.push(next_move);
        check_steps("the parser", moves.len(), max_steps)?;
        match next_move {
            Move::Shift(..) => {
                position += 1;
                loop_check.visited.clear();
            }
            Move::Reduce(_, Some(state)) => {
                if loop_check.repeats(parser.height(), state) {
                    moves.push(Move::Error);
                    return Ok(Run { tree: None, moves, looped: true });
                }
            }
            _ => {
                return Ok(Run {
                    tree: ParseTree::from_moves(grammar, &moves),
                    moves,
                    looped: false,
                });
            }
        }
    }
}

/// Notices a parser that would reduce for ever, as a settled conflict can make it.
#[derive(Default)]
struct LoopCheck {
    /// Since the last shift: each height of the stack with its top state, unless the stack has been
    /// lower since.
    visited: Vec<(usize, u32)>,
}

impl LoopCheck {
    /// A loop of more reductions than this is left to the limit on steps.
    const LONGEST_LOOP: usize = 64;

    /// Takes note of the stack after a reduction. Between shifts the lookahead stays the same. So
    /// the parser loops if it meets the same state at the same height, or on top of a copy of
    /// itself that is still on the stack.
    fn repeats(&mut self, height: usize, state: u32) -> bool {
        let visited = &mut self.visited;
        visited.truncate(visited.partition_point(|&(earlier, _)| earlier <= height));
        for at in (0..visited.len()).rev().take(Self::LONGEST_LOOP) {
            let (earlier_height, earlier_state) = visited[at];
            let is_still_there =
                visited.get(at + 1).is_none_or(|&(next_height, _)| next_height > earlier_height);
            if earlier_state == state && (earlier_height == height || is_still_there) {
                return true;
            }
        }
        visited.push((height, state));
        false
    }
}
