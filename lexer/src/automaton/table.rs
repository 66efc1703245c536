//! A transition table: a line of input symbols, then a row for each state.

use super::declarations::Declared;
use super::labels::{Label, is_label};
use super::{Reader, compact, is_nothing, members};
use complab_source::{Code, Span, counted, excerpt};
use rustc_hash::FxHashSet;

const START_MARKS: [&str; 8] = ["-->", "->", "=>", "→", "⟶", "⇒", "-\\>", ">"];
const CORNERS: [&str; 5] = ["state", "states", "δ", "delta", "present"];
/// The columns of working in this tool's own tables.
const WORKING: [&str; 3] = ["ε-closure", "NFA states", "Merges"];

pub(super) fn is_marked(line: &str) -> bool {
    let line = line.trim_start_matches(['|', '*', '\\', ' ', '"']);
    START_MARKS.iter().any(|mark| line.starts_with(mark))
}

/// Whether a line starts as the head of a table does.
pub(super) fn has_corner(line: &str) -> bool {
    let first = line.split([' ', '\t', '|', ',', '/']).find(|word| !word.is_empty());
    first.is_some_and(|word| CORNERS.contains(&&word.to_lowercase()[..]))
}

/// Whether lines that could be moves are a table: a state is marked, or the first line is a head.
pub(super) fn is_table(lines: &[&str]) -> bool {
    let [head, rows @ ..] = lines else { return false };
    let words = spaced(head);
    let lacks_corner = words.iter().all(|word| is_label(word))
        && rows.iter().all(|row| spaced(row).len() == words.len() + 1)
        && (words.len() < 3 || rows.len() > 1);
    !rows.is_empty()
        && (lines.iter().any(|line| is_marked(line))
            || has_corner(head)
            || lacks_corner
            || head.starts_with('|'))
}

/// Splits at `is_separator`, except inside brackets and double quotes.
pub(super) fn split_outside_brackets(line: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let pairs =
        [('{', '}'), ('[', ']'), ('"', '"')].map(|(open, close)| (open, close, line.rfind(close)));
    let mut closer = None;
    let mut cells = Vec::new();
    let mut start = 0;
    for (at, c) in line.char_indices() {
        match closer {
            Some(wanted) if c == wanted => closer = None,
            Some(_) => {}
            None if is_separator(c) => {
                cells.push(&line[start..at]);
                start = at + c.len_utf8();
            }
            None => {
                // A bracket that is never closed is an ordinary character.
                let pair = pairs.iter().find(|&&(open, _, last)| open == c && last > Some(at));
                closer = pair.map(|&(_, close, _)| close).filter(|&close| {
                    line.as_bytes()[at + 1..line.len().min(at + 4097)].contains(&(close as u8))
                });
            }
        }
    }
    cells.push(&line[start..]);
    let unquoted = |cell| {
        str::strip_prefix(cell, '"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(cell)
    };
    cells.into_iter().map(str::trim).map(unquoted).collect()
}

/// The cells of each line, by the one separator that the whole table uses.
fn cells<'a>(lines: &[&'a str]) -> Vec<Vec<&'a str>> {
    let splits_all = |separator: char| {
        lines
            .iter()
            .rev()
            .take(2)
            .all(|line| split_outside_brackets(line, |c| c == separator).len() > 1)
    };
    let has_spaces = |line: &&str| {
        split_outside_brackets(line, |c| c == ',' || c == ';')
            .iter()
            .any(|cell| spaced(cell).len() > 1)
    };
    let has_blank_cells = lines.iter().any(|line| line.contains("\t\t"))
        && lines.iter().all(|line| !line.contains("  "));
    let fits = |&separator: &char| match separator {
        '\t' => {
            has_blank_cells
                && lines
                    .iter()
                    .rev()
                    .take(2)
                    .all(|line| line.split('\t').count() <= lines[0].split('\t').count() + 1)
        }
        ',' | ';' => splits_all(separator) && !lines.iter().skip(1).any(has_spaces),
        _ => splits_all(separator),
    };
    let separator = ['|', ',', ';', '\t'].into_iter().find(fits);
    let row = |line: &&'a str| match separator {
        Some(bar @ '|')
            if line.starts_with(bar) && line.ends_with(bar) && line.len() > bar.len_utf8() =>
        {
            split_outside_brackets(&line[bar.len_utf8()..line.len() - bar.len_utf8()], |c| c == bar)
        }
        Some(separator) => split_outside_brackets(line, |c| c == separator),
        // Every row has a first cell, even the line `""`.
        None if spaced(line).is_empty() => vec![*line],
        None => spaced(line),
    };
    lines.iter().map(row).collect()
}

/// Cells with white space between them. A mark belongs to the name after it, and `q0, q1` is one
/// cell.
pub(super) fn spaced(line: &str) -> Vec<&str> {
    let mut cells: Vec<&str> = Vec::new();
    for cell in split_outside_brackets(line, char::is_whitespace)
        .into_iter()
        .filter(|cell| !cell.is_empty())
    {
        match cells.last_mut() {
            Some(last) if last.len() > 1 && last.ends_with(',') => {
                *last = &line[Span::of(last, line).to(Span::of(cell, line)).range()];
            }
            _ => cells.push(cell),
        }
    }
    let marks = cells.iter().take_while(|cell| state_name(cell).0.is_empty()).count();
    if marks > 0
        && let Some(name) = cells.get(marks)
    {
        cells.splice(..=marks, [&line[..Span::of(name, line).end as usize]]);
    }
    cells
}

/// A row's name, and whether it is marked as the start and as accepting.
pub(super) fn state_name(mut cell: &str) -> (&str, bool, bool) {
    cell = cell.trim_end_matches(':');
    let (mut is_start, mut is_accepting) = (false, false);
    loop {
        if let Some(rest) = START_MARKS.iter().find_map(|mark| cell.strip_prefix(mark)) {
            (cell, is_start) = (rest.trim_start(), true);
        } else if let Some(rest) = ["\\*", "*"]
            .iter()
            .find_map(|star| cell.strip_prefix(star).or_else(|| cell.strip_suffix(star)))
        {
            (cell, is_accepting) = (rest.trim(), true);
        } else {
            return (cell, is_start, is_accepting);
        }
    }
}

fn is_word(cell: &str) -> bool {
    !is_label(cell) && cell.chars().filter(|c| c.is_alphabetic()).count() > 2
}

/// The input symbols of a head, which may or may not have words over the names. `width` is that of
/// the rows.
fn symbols_of<'a>(head: &[&'a str], width: usize) -> Vec<&'a str> {
    let mut start = usize::from(head.len() >= width || head[0].is_empty() || is_word(head[0]));
    while head.len() - start >= width && head.get(start).is_some_and(|cell| is_word(cell)) {
        start += 1;
    }
    let bare = |cell: &&'a str| {
        ["Input ", "input ", "On ", "on "]
            .iter()
            .find_map(|word| cell.strip_prefix(word))
            .unwrap_or(cell)
    };
    head[start..].iter().map(bare).collect()
}

/// How many lines stand above the input symbols: titles, and the upper line of a head of two.
fn title_count(lines: &[&str]) -> usize {
    let is_head = |&at: &usize| {
        let table = cells(&lines[at..lines.len().min(at + 20)]);
        let (head, width) = (&table[0], table[1..].iter().map(Vec::len).max().unwrap_or(0));
        let symbols = symbols_of(head, width);
        let is_row = at > 0
            && head.len() == width
            && !head[0].is_empty()
            && !is_word(head[0])
            && head[0] != "δ";
        let fits = |cell: &&str| is_label(cell) || WORKING.contains(cell);
        !is_row
            && symbols.len() + 1 == width
            && symbols.iter().rev().skip_while(|cell| cell.is_empty()).all(fits)
            && symbols.iter().any(fits)
    };
    let prose = lines
        .iter()
        .take_while(|line| !is_marked(line) && line.split([' ', '\t', ',', '|']).any(is_word))
        .count();
    (0..=prose.min(5))
        .take_while(|&at| at + 1 < lines.len() && !is_marked(lines[at]))
        .find(is_head)
        .unwrap_or(0)
}

/// What each column reads. A column of working, or one with no symbol, is `None`.
fn columns<'a>(
    reader: &mut Reader<'a>,
    symbols: &[&'a str],
    rows: &[Vec<&str>],
) -> Vec<Option<Vec<Label>>> {
    reader.find_epsilon(symbols);
    let mut seen = FxHashSet::default();
    let column = |(at, &symbol): (usize, &&'a str)| {
        let is_unused = symbol.is_empty()
            && rows.iter().all(|row| row.get(at + 1).is_none_or(|cell| cell.is_empty()));
        if is_unused || WORKING.contains(&symbol) {
            return None;
        }
        if !seen.insert(symbol) {
            reader.error(
                symbol,
                format!("`{}` has two columns", excerpt(symbol)),
                "give several targets in braces: `{q0, q1}`",
            );
        }
        Some(reader.labels(symbol))
    };
    symbols.iter().enumerate().map(column).collect()
}

pub(super) fn read<'a>(reader: &mut Reader<'a>, lines: &[&'a str], declared: &Declared) {
    let (titles, lines) = lines.split_at(title_count(lines));
    for line in titles {
        reader.title(line);
    }
    let table = cells(lines);
    let [head, rows @ ..] = &table[..] else { return };
    if is_marked(lines[0]) || rows.is_empty() {
        return reader.error(
            lines[0],
            "a table starts with a line of input symbols, and then has a row for each state",
            "write `state  a  b` first; or, above a list of moves, `start q0` and `final q2`",
        );
    }
    let widest_row = rows.iter().map(Vec::len).max().unwrap_or(0);
    let columns = columns(reader, &symbols_of(head, widest_row), rows);
    read_states(reader, rows, declared);
    read_moves(reader, rows, lines, &columns);
}

/// The first column: the states, with the start state and the accepting states.
fn read_states(reader: &mut Reader, rows: &[Vec<&str>], declared: &Declared) {
    let mut has_row = FxHashSet::default();
    for row in rows {
        let (name, is_start, is_accepting) = state_name(row[0]);
        if !has_row.insert(reader.state(name)) || name.is_empty() {
            let problem = if name.is_empty() {
                "this row has no name".into()
            } else {
                format!("`{}` has a row already", excerpt(name))
            };
            reader.error(
                row[0],
                problem,
                "each state has one row, with several targets in braces: `{q0, q1}`",
            );
        }
        if is_start {
            reader.set_start(name);
        }
        if is_accepting {
            reader.accept(name);
        }
    }
    for name in declared.starts.iter().chain(&declared.finals) {
        if !reader.numbers.contains_key(*name) {
            reader.error(name, format!("`{}` has no row", excerpt(name)), "check its spelling");
        }
    }
    for name in &declared.starts {
        reader.set_start(name);
    }
    for name in &declared.finals {
        reader.accept(name);
    }
    if reader.start.is_none() && !reader.diagnostics.has_errors() {
        let name = state_name(rows[0][0]).0;
        reader.report(
            Code::Ambiguous,
            name,
            "the first row was taken for the start state",
            "put `->` before the start state",
        );
        reader.set_start(name);
    }
}

/// The other columns. `lines` is the table's text, with the line of input symbols first.
fn read_moves(
    reader: &mut Reader,
    rows: &[Vec<&str>],
    lines: &[&str],
    columns: &[Option<Vec<Label>>],
) {
    // Trimming a line drops the empty cells at the end of a row pasted from a spreadsheet.
    let has_blank_cells = lines.iter().any(|line| line.contains("\t\t"));
    for (row, line) in rows.iter().zip(&lines[1..]) {
        let may_be_short = has_blank_cells && !line.contains(' ');
        if row.len() > columns.len() + 1 || row.len() <= columns.len() && !may_be_short {
            let message = format!(
                "this row has {}, but there are {}",
                counted(row.len() - 1, "cell"),
                counted(columns.len(), "input symbol")
            );
            reader.error(
                line,
                message,
                "write `-` for no move, and several targets in braces: `{q0, q1}`",
            );
            continue;
        }
        let from = reader.state(state_name(row[0]).0);
        for (&cell, labels) in row[1..].iter().zip(columns) {
            let Some(labels) = labels else { continue };
            let is_row = reader.numbers.contains_key(&compact(cell));
            let targets: Vec<&str> = if is_row {
                vec![cell]
            } else if is_nothing(cell) {
                Vec::new()
            } else {
                members(cell).collect()
            };
            for target in targets.into_iter().map(|target| state_name(target).0) {
                match reader.numbers.get(&compact(target)) {
                    Some(&to) => reader.connect(from, labels, to),
                    None => reader.error(
                        target,
                        format!("`{}` has no row", excerpt(target)),
                        "every state has a row, even one with no move",
                    ),
                }
            }
        }
    }
}
