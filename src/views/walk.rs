//! The way of a word through a DFA.

use super::automata::Names;
use complab_lexer::{Rejection, Walk};

/// A long path shows this many moves at either end.
const MOVES_AT_EACH_END: usize = 20;

/// `A -a→ B -b→ C`
pub fn path(walk: &Walk, word: &str, names: &Names) -> String {
    let move_count = walk.states.len() - 1;
    let is_long = move_count > 2 * MOVES_AT_EACH_END + 1;
    let middle = if is_long { MOVES_AT_EACH_END..move_count - MOVES_AT_EACH_END } else { 0..0 };

    let mut path = names.of(walk.states[0]);
    for (at, (c, &state)) in word.chars().zip(&walk.states[1..]).enumerate() {
        if !middle.contains(&at) {
            path += &format!(" -{c}→ {}", names.of(state));
        } else if at == middle.start {
            path += " …";
        }
    }
    path
}

/// Where the DFA stopped, and what it wanted there.
pub fn reason(rejection: &Rejection, names: &Names) -> String {
    let expected = &rejection.expected;
    let wanted = match (expected.ranges().is_empty(), rejection.may_end) {
        (true, true) => "wanted the word to end".into(),
        (true, false) => "no word is accepted".into(),
        (false, true) => format!("wanted {expected}, or the end"),
        (false, false) => format!("wanted {expected}"),
    };
    let state = names.of(rejection.state);
    match rejection.found {
        Some(c) => {
            format!("{state} has no move on `{c}`, character {}; {wanted}", rejection.position + 1)
        }
        None => format!("the word ends in {state}, which does not accept; {wanted}"),
    }
}
