//! Reading the IN and OUT sets of an analysis.

use super::symbols::number_at_start;
use super::unreadable;
use complab_parser::internal::{split_row, written_lines};
use complab_source::{Diagnostics, Folded, Span, excerpt};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum End {
    In,
    Out,
}

pub(super) type Set = BTreeSet<String>;

/// The sets as the student wrote them. Blocks count from 0.
pub struct Answer {
    pub(super) sets: BTreeMap<(usize, End), (String, Span)>,
}

const FORM: &str =
    "write `IN[B1] = {a, b}` on each line, or a table with the columns Block, IN and OUT";

fn end_named(word: &str) -> Option<End> {
    let word = word.split(['[', '(']).next()?.trim().to_lowercase();
    match word.trim_start_matches("live").trim_start_matches(['-', '_', ' ']) {
        "in" => Some(End::In),
        "out" => Some(End::Out),
        _ => None,
    }
}

/// `B3`, `b3` or `3`.
fn block_named(text: &str) -> Option<usize> {
    let digits = text.trim().trim_start_matches("Block").trim_start_matches([' ', 'B', 'b', '_']);
    let (number, rest) = number_at_start(digits)?;
    number.checked_sub(1).filter(|_| rest.trim_matches([' ', ':']).is_empty())
}

/// Under the heading `B1:`, `in = {a}` stands for `in[B1] = {a}`.
fn with_block(line: &str, block: Option<usize>) -> String {
    let mut result = String::new();
    for piece in line.split_inclusive('=') {
        let name = piece.trim_end_matches(['=', ' ']);
        let last_word = name.rsplit(|c: char| !c.is_ascii_alphabetic()).next().and_then(end_named);
        match (block, last_word) {
            (Some(block), Some(_)) if piece.ends_with('=') => {
                result += &format!("{name}[B{}] =", block + 1);
            }
            _ => result += piece,
        }
    }
    result
}

/// The place of the next `IN[B1] =` in `text`: where it starts, its set, and where it ends.
fn next_heading(text: &str) -> Option<(usize, (usize, End), usize)> {
    for (open, _) in text.match_indices(['[', '(']) {
        let before = text[..open].trim_end();
        let start = before.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '_').len();
        let Some(end) = end_named(&before[start..]) else { continue };
        // After `∪`, the name of a set is working.
        if before[..start].trim_end().ends_with(['∪', '∩', 'U', '+', '-', '(']) {
            continue;
        }
        let Some((block, rest)) = text[open + 1..].split_once([']', ')']) else { break };
        if let (Some(block), Some(rest)) =
            (block_named(block), rest.trim_start().strip_prefix(['=', ':']))
        {
            return Some((start, (block, end), text.len() - rest.len()));
        }
    }
    None
}

impl Answer {
    /// Reads lines such as `IN[B1] = {a, b}`, or a table. Other sets, such as gen and kill, are
    /// working.
    pub fn read(text: &str, diagnostics: &mut Diagnostics) -> Option<Answer> {
        let source = Folded::new(text);
        let mut answer = Answer { sets: BTreeMap::new() };
        // The separator of a table, and which of its columns are IN and OUT.
        let mut head: Option<(char, Vec<Option<End>>)> = None;
        let mut block = None;
        for line in written_lines(source.text()) {
            let span = source.span(line);
            block = block_named(line.split(':').next().unwrap_or_default()).or(block);
            let line = &with_block(line, block);
            if next_heading(line).is_some() {
                answer.read_line(line, span, diagnostics);
            } else if let Some(found) = table_head(line) {
                head = Some(found);
            } else if let Some((separator, columns)) = &head {
                let cells = split_row(line, *separator);
                let Some(block) = cells
                    .iter()
                    .zip(columns)
                    .find_map(|(cell, end)| block_named(cell).filter(|_| end.is_none()))
                else {
                    continue;
                };
                if cells.len() != columns.len() {
                    diagnostics.push(unreadable(
                        span,
                        "this row does not fit the head",
                        "write `{}` for an empty set",
                    ));
                    continue;
                }
                for (end, cell) in columns.iter().zip(cells) {
                    if let (Some(end), false) = (end, cell.is_empty()) {
                        answer.sets.insert((block, *end), (cell, span));
                    }
                }
            } else if end_named(line).is_some()
                && !line.to_lowercase().contains("entry")
                && !line.to_lowercase().contains("exit")
            {
                diagnostics.push(unreadable(span, "this line is not a set", FORM));
            }
        }
        if answer.sets.is_empty() && !diagnostics.has_errors() {
            diagnostics.push(unreadable(None, "the answer gives no IN or OUT set", FORM));
        }
        (!answer.sets.is_empty()).then_some(answer)
    }

    fn read_line(&mut self, mut line: &str, span: Span, diagnostics: &mut Diagnostics) {
        // `OUT[B1] = IN[B2] = {a}` gives two sets.
        let mut owners = Vec::new();
        while let Some((_, owner, end)) = next_heading(line) {
            owners.push(owner);
            line = &line[end..];
            let set = line[..next_heading(line).map_or(line.len(), |(start, ..)| start)].trim();
            if set.is_empty() {
                continue;
            }
            let result = set
                .rfind('{')
                .filter(|&at| set[..at].trim_end().ends_with('='))
                .map_or(set, |at| &set[at..]);
            for owner in owners.drain(..) {
                let earlier = self.sets.insert(owner, (result.into(), span));
                if earlier.is_some_and(|(earlier, _)| {
                    members(&earlier, &[], &Spellings::new())
                        != members(result, &[], &Spellings::new())
                }) {
                    let message = format!("{} is given twice, in two ways", name(owner));
                    diagnostics.push(unreadable(span, message, "keep the one that you mean"));
                }
            }
        }
        if !owners.is_empty() {
            diagnostics.push(unreadable(
                span,
                "this set has no members; `{}` is the empty set",
                FORM,
            ));
        }
    }

    /// Reports each set of a block that the code does not have.
    pub fn check_blocks(&self, count: usize, diagnostics: &mut Diagnostics) {
        for (&(block, _), &(_, span)) in self.sets.range((count, End::In)..) {
            let message = format!("the code has no block B{}; its last is B{count}", block + 1);
            diagnostics.push(unreadable(
                span,
                message,
                "`complab compile --emit blocks` shows the blocks",
            ));
        }
    }
}

fn table_head(line: &str) -> Option<(char, Vec<Option<End>>)> {
    for separator in ['│', '|', '\t', ',', ';', ' '] {
        let mut columns =
            Vec::from_iter(split_row(line, separator).iter().map(|cell| end_named(cell)));
        if columns.contains(&Some(End::In)) && columns.contains(&Some(End::Out)) {
            // The corner may be blank.
            if columns.iter().all(Option::is_some) {
                columns.insert(0, None);
            }
            return Some((separator, columns));
        }
    }
    None
}

pub(super) fn name((block, end): (usize, End)) -> String {
    format!("{}[B{}]", if end == End::In { "IN" } else { "OUT" }, block + 1)
}

/// All that a set can hold, by their spellings without white space.
pub(super) type Spellings<'a> = BTreeMap<String, &'a String>;

pub(super) fn spellings(all: &[String]) -> Spellings<'_> {
    all.iter().map(|member| (squeezed(member), member)).collect()
}

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect()
}

/// The members of a set, spelt as in `all`. It may be a vector of bits, as in the book.
pub(super) fn members(text: &str, all: &[String], spellings: &Spellings) -> Set {
    let text = text.trim_end_matches([',', ';', '.', ' ']);
    let bits = squeezed(text);
    if bits.len() == all.len() && bits.chars().all(|c| c == '0' || c == '1') {
        return all
            .iter()
            .zip(bits.chars())
            .filter(|&(_, bit)| bit == '1')
            .map(|(member, _)| member.clone())
            .collect();
    }
    let inner = text.trim_matches(['{', '}', ' ']);
    let spelt = |member: &str| {
        let (member, numbered) = (squeezed(member), format!("d{}", member.trim()));
        spellings.get(&member).or(spellings.get(&numbered)).map(|&own| own.clone())
    };
    let mut set = Set::new();
    for piece in inner.split([',', ';']).map(str::trim) {
        match spelt(piece) {
            _ if piece.is_empty() => {}
            None if ["-", "∅", "φ", "Φ", "ø", "empty"].contains(&piece) => {}
            Some(member) => set.extend([member]),
            None if piece.split_whitespace().all(|word| spelt(word).is_some()) => {
                set.extend(piece.split_whitespace().filter_map(spelt));
            }
            None if piece.chars().all(|c| spellings.contains_key(&c.to_string())) => {
                set.extend(piece.chars().map(String::from));
            }
            None => set.extend([excerpt(piece)]),
        }
    }
    set
}
