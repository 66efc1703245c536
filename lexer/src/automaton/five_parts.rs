//! The five parts of the definition, in order and with no labels.
//!
//! ```text
//!   p,q,r      the states
//!   a,b        the alphabet
//!   p          the start state
//!   r          the accepting states
//!   p,a,q      the moves
//! ```
//!
//! Nothing says what a line is, so this reading is taken only if every part fits the others.

use super::declarations::Declared;
use super::labels::{is_label, may_be_epsilon};
use super::list::{fits, moves_of};
use super::members;
use rustc_hash::FxHashSet;

/// The most lines that can stand before the moves: the four parts, and a count before each part.
const MOST_LINES_BEFORE: usize = 9;

/// What the lines declare, and the lines of the moves.
pub(super) fn split<'a, 'l>(lines: &'l [&'a str]) -> Option<(Declared<'a>, &'l [&'a str])> {
    for length in 4..lines.len().min(MOST_LINES_BEFORE + 1) {
        let (head, moves) = lines.split_at(length);
        let Some([first, second, third, fourth]) = without_counts(head, moves.len()) else {
            continue;
        };
        // Courses differ in the order of each pair.
        for (states, alphabet) in [(&first, &second), (&second, &first)] {
            for (starts, finals) in [(&third, &fourth), (&fourth, &third)] {
                let declared = Declared {
                    states: states.clone(),
                    alphabet: alphabet.iter().flat_map(|word| letters(word)).collect(),
                    starts: starts.clone(),
                    finals: finals.clone(),
                };
                if is_consistent(&declared, moves) {
                    return Some((declared, moves));
                }
            }
        }
    }
    None
}

/// The four lists of `head`, if its other lines count what follows them.
fn without_counts<'a>(head: &[&'a str], move_count: usize) -> Option<[Vec<&'a str>; 4]> {
    let mut spare = head.len() - 4;
    let mut lists = Vec::new();
    for (at, line) in head.iter().enumerate() {
        let next_length = match head.get(at + 1) {
            Some(next) => [members(next).count(), members(next).flat_map(letters).count()],
            None => [move_count; 2],
        };
        if spare > 0 && line.parse().is_ok_and(|count| next_length.contains(&count)) {
            spare -= 1;
        } else {
            lists.push(members(line).collect());
        }
    }
    lists.try_into().ok()
}

/// An alphabet may be written without spaces, as `ab`.
fn letters(word: &str) -> Vec<&str> {
    if is_label(word) || may_be_epsilon(word) {
        vec![word]
    } else {
        word.split_terminator("").skip(1).collect()
    }
}

fn is_consistent(declared: &Declared, lines: &[&str]) -> bool {
    let states: FxHashSet<&str> = declared.states.iter().copied().collect();
    let is_state = |name: &&str| states.contains(name);
    if declared.starts.len() != 1 || !declared.starts.iter().chain(&declared.finals).all(is_state) {
        return false;
    }
    [false, true].into_iter().any(|symbol_is_last| {
        moves_of(lines, declared, symbol_is_last).is_some_and(|moves| fits(&moves, declared))
    })
}
