//! The lines that name states, around a table or a list of moves: `start q0`, `final q2 q3`,
//! `F = {q2}`.

use super::members;
use rustc_hash::FxHashSet;

#[derive(Default)]
pub(super) struct Declared<'a> {
    pub states: Vec<&'a str>,
    pub starts: Vec<&'a str>,
    pub finals: Vec<&'a str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keyword {
    Start,
    Final,
    States,
    /// A line that says nothing that the moves do not.
    Other,
}

fn first_word(text: &str) -> (&str, &str) {
    text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()))
}

/// The keyword that a line starts with, and the rest of the line.
fn keyword(line: &str) -> Option<(Keyword, &str)> {
    let (first, rest) = first_word(line);
    let keyword = match &first.to_lowercase()[..] {
        "start" | "initial" => Keyword::Start,
        "final" | "finals" | "accept" | "accepting" => Keyword::Final,
        "states" => Keyword::States,
        "alphabet" | "symbols" | "transitions" | "σ" => Keyword::Other,
        _ => return None,
    };
    let (second, after) = first_word(rest.trim_start());
    let rest = if ["state", "states"].contains(&&second.to_lowercase()[..]) { after } else { rest };
    Some((keyword, rest.trim_start_matches([' ', '\t', ':', '='])))
}

/// A part of the textbook's five-tuple.
fn tuple_part(line: &str) -> Option<(Keyword, &str)> {
    let (name, value) = line.split_once('=').map(|(name, value)| (name.trim(), value.trim()))?;
    match name {
        "Q" if value.starts_with('{') => Some((Keyword::States, value)),
        "F" if value.starts_with('{') => Some((Keyword::Final, value)),
        "q0" | "s" | "S" => Some((Keyword::Start, value)),
        _ => None,
    }
}

/// What the lines declare, and the other lines.
pub(super) fn split<'a>(lines: &[&'a str]) -> (Declared<'a>, Vec<&'a str>) {
    let has = |read: fn(&str) -> Option<(Keyword, &str)>, wanted| {
        lines.iter().any(|line| read(line).is_some_and(|(keyword, _)| keyword == wanted))
    };
    let (is_tuple, names_start) = (has(tuple_part, Keyword::Final), has(keyword, Keyword::Start));
    let has_marks = lines.iter().any(|line| super::table::is_marked(line));
    let (mut declared, mut body, mut named) =
        (Declared::default(), Vec::new(), FxHashSet::default());
    for (index, &line) in lines.iter().enumerate() {
        // A state may be called `start`, once another line has named it.
        let words: Vec<&str> = line.split_whitespace().collect();
        let is_move =
            (has_marks || words.len() > 2 && super::is_label(words[1])) && named.contains(words[0]);
        let in_tuple = tuple_part(line)
            .filter(|&(part, _)| is_tuple && !(part == Keyword::Start && names_start));
        let after_keyword = if is_move { None } else { keyword(line) };
        match after_keyword.or(in_tuple) {
            // Over a table, `States` is the corner.
            Some((Keyword::States, rest))
                if !rest.starts_with('{') && is_over_rows(lines, index) =>
            {
                body.push(line);
            }
            Some((keyword, rest)) => {
                let names = members(rest.trim_end_matches([';', '.']));
                let list = match keyword {
                    Keyword::Start => &mut declared.starts,
                    Keyword::Final => &mut declared.finals,
                    Keyword::States => &mut declared.states,
                    Keyword::Other => continue,
                };
                for name in names {
                    named.insert(name);
                    list.push(name);
                }
            }
            None => {
                named.extend(members(line).skip(1));
                body.push(line);
            }
        }
    }
    (declared, body)
}

/// Whether what follows the first word of a line are input symbols rather than states, as no move
/// leaves any.
fn is_over_rows(lines: &[&str], index: usize) -> bool {
    let has_marks = lines.iter().any(|line| super::table::is_marked(line) || line.starts_with('*'));
    let listed: FxHashSet<&str> = members(lines[index]).skip(1).collect();
    has_marks
        || lines.get(index + 1).is_some_and(|next| keyword(next).is_none())
            && !lines[index + 1..]
                .iter()
                .flat_map(|line| {
                    line.split([' ', '\t', ',', '('])
                        .take(2)
                        .find(|word| !["δ", "d", ""].contains(word))
                })
                .any(|name| listed.contains(name))
}
