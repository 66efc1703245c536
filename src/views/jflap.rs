//! An automaton as a file that JFLAP opens.

use super::automata::AutomatonView;
use crate::failure::usage_error;
use complab_lexer::CharSet;
use complab_source::Diagnostic;
use std::collections::VecDeque;

/// JFLAP has no classes, so each character gets a transition. A symbol may have this many.
const MOST_CHARACTERS: usize = 256;

/// The distances between two states on JFLAP's canvas, across and down.
const GAPS: (usize, usize) = (140, 100);

pub fn file(automaton: &AutomatonView) -> Result<String, Diagnostic> {
    let mut lines = vec![
        r#"<?xml version="1.0" encoding="UTF-8" standalone="no"?>"#.to_string(),
        "<structure>".into(),
        "  <type>fa</type>".into(),
        "  <automaton>".into(),
    ];
    for (state, (x, y)) in positions(automaton).into_iter().enumerate() {
        let name = escaped(automaton.name(state).chars());
        let initial = if state == automaton.start() { "<initial/>" } else { "" };
        let accepting = if automaton.is_accepting(state) { "<final/>" } else { "" };
        let inside = format!("<x>{x}.0</x><y>{y}.0</y>{initial}{accepting}");
        lines.push(format!(r#"    <state id="{state}" name="{name}">{inside}</state>"#));
    }
    for from in 0..automaton.state_count() {
        for (symbol, to) in automaton.single_moves(from) {
            // An empty label is ε.
            let labels = match symbol {
                Some(symbol) => labels(automaton.alphabet().set(symbol))?,
                None => vec![String::new()],
            };
            for label in labels {
                let inside = format!("<from>{from}</from><to>{to}</to><read>{label}</read>");
                lines.push(format!("    <transition>{inside}</transition>"));
            }
        }
    }
    lines.extend(["  </automaton>".into(), "</structure>\n".into()]);
    Ok(lines.join("\n"))
}

/// A state's column is its distance from the start state. Those that cannot be reached come last.
fn positions(automaton: &AutomatonView) -> Vec<(usize, usize)> {
    let mut distances = vec![None; automaton.state_count()];
    distances[automaton.start()] = Some(0);
    let mut queue = VecDeque::from([(automaton.start(), 0)]);
    let mut last_column = 1;
    while let Some((state, distance)) = queue.pop_front() {
        last_column = distance + 1;
        for (_, target) in automaton.single_moves(state) {
            if distances[target].is_none() {
                distances[target] = Some(distance + 1);
                queue.push_back((target, distance + 1));
            }
        }
    }
    let mut heights = vec![0; last_column + 1];
    let mut positions = Vec::new();
    for distance in distances {
        let column = distance.unwrap_or(last_column);
        heights[column] += 1;
        // JFLAP draws straight edges. In a zigzag they do not run through the states between.
        let zigzag = column % 2 * GAPS.1 / 2;
        positions.push((GAPS.0 / 2 + column * GAPS.0, heights[column] * GAPS.1 + zigzag));
    }
    positions
}

fn labels(set: &CharSet) -> Result<Vec<String>, Diagnostic> {
    let characters = set.ranges().iter().flat_map(|&(low, high)| low..=high);
    let characters: Vec<char> = characters.take(MOST_CHARACTERS + 1).collect();
    if characters.len() > MOST_CHARACTERS || !characters.iter().all(|&c| is_allowed_in_xml(c)) {
        return Err(usage_error(format!("a JFLAP file cannot hold the symbol `{set}`"))
            .help("JFLAP needs a transition for each character, so name a few, as in `[a-z]`"));
    }
    Ok(characters.into_iter().map(|c| escaped([c])).collect())
}

fn is_allowed_in_xml(c: char) -> bool {
    matches!(c, '\t' | '\n' | '\r' | ' '..='\u{fffd}' | '\u{10000}'..)
}

fn escaped(text: impl IntoIterator<Item = char>) -> String {
    let mut result = String::new();
    for c in text {
        match c {
            '<' | '>' | '&' | '"' | '\t' | '\n' | '\r' => result += &format!("&#{};", c as u32),
            _ if is_allowed_in_xml(c) => result.push(c),
            _ => result.push(char::REPLACEMENT_CHARACTER),
        }
    }
    result
}
