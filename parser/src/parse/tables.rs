//! The table-driven parsers, run over a whole input.

use super::{Run, within};
use crate::{Grammar, LlParser, LlTable, LrParser, LrTable, Move, ParseTree, Symbol};
use complab_source::Limit;

/// Predictive parsing, of a grammar without left recursion. With `recover` it goes on after an
/// error in panic mode (Dragon book, section 4.4.5).
pub fn parse_ll(
    grammar: &Grammar,
    table: &LlTable,
    input: &[Symbol],
    recover: bool,
    max_steps: usize,
) -> Result<Run, Limit> {
    let mut parser = LlParser::new(grammar, table);
    let (mut moves, mut position, mut restarted_at) = (Vec::new(), 0, None);
    loop {
        let lookahead = input.get(position).copied().unwrap_or(grammar.end());
        let mut made = parser.step(lookahead);
        if made == Move::Error && recover {
            let stack = parser.stack();
            let top = Symbol(stack[stack.len() - 1]);
            // Giving up the last nonterminal would leave nothing to parse the rest with.
            let gives_up = grammar.is_terminal(top)
                || lookahead == grammar.end()
                || table.is_synch(top, lookahead) && stack.len() > 2;
            made = match top == grammar.end() {
                true if restarted_at != Some(position)
                    && table.first().starts(&[grammar.start()], lookahead) =>
                {
                    Move::Restart
                }
                false if gives_up => Move::Pop(top),
                _ => Move::Skip(lookahead),
            };
            match made {
                Move::Restart => {
                    restarted_at = Some(position);
                    stack.push(grammar.start().0);
                }
                Move::Pop(_) => _ = stack.pop(),
                _ => {}
            }
        }
        position += usize::from(matches!(made, Move::Match(_) | Move::Skip(_)));
        moves.push(made);
        within("the parser", moves.len(), max_steps)?;
        if matches!(made, Move::Accept | Move::Error) {
            return Ok(Run { tree: ParseTree::from_moves(grammar, &moves), moves, looped: false });
        }
    }
}

/// LR parsing.
pub fn parse_lr(
    grammar: &Grammar,
    table: &LrTable,
    input: &[Symbol],
    max_steps: usize,
) -> Result<Run, Limit> {
    let mut parser = LrParser::new(grammar, table);
    let (mut moves, mut position) = (Vec::new(), 0);
    // Since the last shift: each height and top state that is still on the stack. Between shifts
    // the parser is a function of these, so to meet one again, or the same state on top of itself,
    // is to loop.
    let mut visited: Vec<(usize, u32)> = Vec::new();
    let mut looped = false;
    while !looped && !matches!(moves.last(), Some(Move::Accept | Move::Error)) {
        let made = parser.step(input.get(position).copied().unwrap_or(grammar.end()));
        moves.push(made);
        within("the parser", moves.len(), max_steps)?;
        if let Move::Reduce(_, Some(state)) = made {
            let height = parser.height();
            visited.truncate(visited.partition_point(|&(earlier, _)| earlier <= height));
            let is_still_there =
                |at: usize| visited.get(at + 1).is_none_or(|next| next.0 > visited[at].0);
            looped = (0..visited.len()).rev().take(LONGEST_LOOP).any(|at| {
                visited[at].1 == state && (visited[at].0 == height || is_still_there(at))
            });
            visited.push((height, state));
        } else {
            position += 1;
            visited.clear();
        }
    }
    moves.extend(looped.then_some(Move::Error));
    Ok(Run { tree: ParseTree::from_moves(grammar, &moves), moves, looped })
}

/// A loop of more reductions than this is left to the limit on steps.
const LONGEST_LOOP: usize = 64;
