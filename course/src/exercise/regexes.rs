//! Regular expressions over two or three letters.

use super::Level;
use super::dice::Dice;
use complab_lexer::{Expression, ExpressionOptions, minimise, subset_construction, thompson};
use complab_source::Diagnostics;

/// An expression with a star and a union, whose minimal DFA has the level's number of states.
pub fn regex(dice: &mut Dice, level: Level) -> String {
    let letters = level.of([&["a", "b"][..], &["a", "b"], &["a", "b", "c"]]);
    loop {
        let text = sequence(dice, letters, level.of([6, 7, 8]), true);
        let has_feature = text.contains(")*") && text.contains('|');
        if has_feature
            && minimal_states(&text)
                .is_some_and(|count| level.of([3..=4, 5..=6, 7..=8]).contains(&count))
        {
            return text + "\n";
        }
    }
}

/// Factors with so many letters in all. Only the outer ones have brackets.
fn sequence(dice: &mut Dice, letters: &[&str], mut size: usize, is_outer: bool) -> String {
    let mut text = String::new();
    while size > 0 {
        let own = if is_outer { dice.pick(&[1, 1, 2, 3, 4]).min(size) } else { 1 };
        size -= own;
        if own == 1 {
            text += dice.pick(letters);
            text += if dice.one_in(5) { "*" } else { "" };
            continue;
        }
        let left_size = 1 + dice.below(own);
        let left = sequence(dice, letters, left_size, false);
        let right = sequence(dice, letters, own - left_size, false);
        text += &match dice.one_in(3) {
            _ if right.is_empty() || left == right => format!("({left}{right})*"),
            true => format!("({left}|{right})"),
            false => format!("({left}|{right})*"),
        };
    }
    text
}

fn minimal_states(text: &str) -> Option<usize> {
    let expression =
        Expression::read(text, &ExpressionOptions::default(), &mut Diagnostics::default())?;
    let nfa = thompson(&expression.regex, 1000).ok()?;
    Some(minimise(subset_construction(&nfa, 1000).ok()?.dfa()).dfa().states().len())
}
