//! A transition table: a line of input symbols, then a row for each state.

use super::{Label, Reader, compact, is_nothing, members};
use complab_source::{Code, counted, excerpt};

const START_MARKS: [&str; 5] = ["-->", "->", "=>", "→", ">"];

pub(super) fn is_marked(line: &str) -> bool {
    let line = line.trim_start_matches(['|', '│', '*', ' ', '"']);
    START_MARKS.iter().any(|mark| line.starts_with(mark))
}

/// Splits at `is_separator`, except inside brackets and double quotes.
fn split_outside_brackets(line: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let mut closer = None;
    let mut cells = Vec::new();
    let mut start = 0;
    for (at, c) in line.char_indices() {
        match closer {
            Some(wanted) => closer = closer.filter(|_| c != wanted),
            None if is_separator(c) => cells.push(&line[std::mem::replace(&mut start, at + c.len_utf8())..at]),
            None => {
                let pair = [('{', '}'), ('[', ']'), ('"', '"')]
                    .into_iter()
                    .find(|&(open, _)| open == c)
                    .map(|(_, close)| close);
                closer = pair.filter(|&close| line[at + 1..].chars().take(4096).any(|c| c == close));
            }
        }
    }
    cells.push(&line[start..]);
    let unquoted = |cell| str::strip_prefix(cell, '"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(cell);
    cells.into_iter().map(str::trim).map(unquoted).collect()
}

/// The cells of each line, by the one separator that the whole table uses.
fn cells<'a>(lines: &[&'a str]) -> Vec<Vec<&'a str>> {
    let splits_all = |separator: char| {
        lines.iter().rev().take(2).all(|line| split_outside_brackets(line, |c| c == separator).len() > 1)
    };
    let has_spaces =
        |line: &&str| split_outside_brackets(line, |c| c == ',' || c == ';').iter().any(|cell| spaced(cell).len() > 1);
    let has_blank_cells =
        lines.iter().any(|line| line.contains("\t\t")) && lines.iter().all(|line| !line.contains("  "));
    let fits = |&separator: &char| match separator {
        '\t' => {
            has_blank_cells
                && lines.iter().rev().take(2).all(|line| line.split('\t').count() <= lines[0].split('\t').count() + 1)
        }
        ',' | ';' => splits_all(separator) && !lines.iter().skip(1).any(has_spaces),
        _ => splits_all(separator),
    };
    let separator = ['|', '│', ',', ';', '\t'].into_iter().find(fits);
    let row = |line: &&'a str| match separator {
        Some(bar @ ('|' | '│')) if line.starts_with(bar) && line.ends_with(bar) && line.len() > bar.len_utf8() => {
            split_outside_brackets(&line[bar.len_utf8()..line.len() - bar.len_utf8()], |c| c == bar)
        }
        Some(separator) => split_outside_brackets(line, |c| c == separator),
        None => spaced(line),
    };
    lines.iter().map(row).collect()
}

/// Cells with white space between them. A mark belongs to the name after it.
fn spaced(line: &str) -> Vec<&str> {
    let mut cells: Vec<&str> =
        split_outside_brackets(line, char::is_whitespace).into_iter().filter(|cell| !cell.is_empty()).collect();
    let marks = cells.iter().take_while(|cell| state_name(cell).0.is_empty()).count();
    if let Some(name) = cells.get(marks).filter(|_| marks > 0) {
        cells.splice(..=marks, [&line[..name.as_ptr() as usize + name.len() - line.as_ptr() as usize]]);
    }
    cells
}

/// A row's name, and whether it is marked as the start and as accepting.
fn state_name(mut cell: &str) -> (&str, bool, bool) {
    let (mut is_start, mut is_accepting) = (false, false);
    loop {
        if let Some(rest) = START_MARKS.iter().find_map(|mark| cell.strip_prefix(mark)) {
            (cell, is_start) = (rest.trim_start(), true);
        } else if let Some(rest) = cell.strip_prefix('*').or_else(|| cell.strip_suffix('*')) {
            (cell, is_accepting) = (rest.trim(), true);
        } else {
            return (cell, is_start, is_accepting);
        }
    }
}

pub(super) fn read(reader: &mut Reader, lines: &[&str]) {
    let is_rule = |line: &&str| line.chars().count() > 2 && line.chars().all(|c| "-=+|:─┼ \t".contains(c));
    let mut lines: Vec<&str> = lines.iter().copied().filter(|line| !is_rule(line)).collect();
    let is_prose = |line: &str| {
        line.split_whitespace().filter(|word| word.len() > 2 && word.chars().all(char::is_alphabetic)).count() > 0
    };
    let first_marked = lines.iter().position(|line| is_marked(line) || line.starts_with('*'));
    let is_head = |line: &str| {
        cells(&[line, lines[lines.len() - 1]])[0].iter().skip(1).all(|cell| cell.chars().count() == 1 || *cell == "eps")
    };
    if first_marked.is_some_and(|first| first > 1)
        && is_prose(lines[0])
        && is_head(lines[1])
        && (!is_head(lines[0]) || spaced(lines[0]).len() != spaced(lines[2]).len())
    {
        reader.report(Code::Reading, lines.remove(0), "this line was read as a title", "start a remark with `//`");
    }
    let table = cells(&lines);
    let [head, rows @ ..] = &table[..] else { return };
    if is_marked(lines[0]) || rows.is_empty() {
        return reader.error(
            lines[0],
            "a table starts with a line of input symbols, and then has a row for each state",
            "write `state  a  b` first",
        );
    }
    // The head may or may not have a word over the names.
    let width = rows.iter().map(Vec::len).max().unwrap_or(0);
    let has_corner = head.len() >= width
        || head[0].is_empty()
        || head[0].len() > 3 && head[0].chars().all(char::is_alphabetic) && !["letter", "digit"].contains(&head[0]);
    let columns: Vec<Vec<Label>> = head[usize::from(has_corner)..].iter().map(|symbol| reader.labels(symbol)).collect();

    for row in rows {
        let (name, is_start, is_accepting) = state_name(row[0]);
        if name.is_empty() || reader.numbers.contains_key(&compact(name)) {
            let problem = if name.is_empty() {
                "this row has no name".into()
            } else {
                format!("`{}` has a row already", excerpt(name))
            };
            reader.error(row[0], problem, "each state has one row, with several targets in braces: `{q0, q1}`");
        }
        reader.state(name);
        is_start.then(|| reader.set_start(name));
        is_accepting.then(|| reader.accept(name));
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
            reader.error(line, message, "write `-` for no move, and several targets in braces: `{q0, q1}`");
            continue;
        }
        let from = reader.state(state_name(row[0]).0);
        for (&cell, labels) in row[1..].iter().zip(&columns) {
            let is_row = reader.numbers.contains_key(&compact(cell));
            let targets: Vec<&str> =
                if is_row { vec![cell] } else { members(cell).filter(|_| !is_nothing(cell)).collect() };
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
