//! Tables as people save them: Markdown, CSV with commas or semicolons, tabs, or this tool's own text.

use super::{is_remark, symbol_named, unreadable};
use crate::{Grammar, Symbol};
use complab_source::{Diagnostics, Folded, Span, counted, excerpt};

/// A line of a table, as cells.
pub(super) struct Row {
    pub cells: Vec<String>,
    pub span: Span,
}

/// Undoes what Markdown does to a cell.
fn plain(cell: &str) -> String {
    let mut cell = cell.trim().replace("<br>", " ; ").replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
    for wrapper in ["**", "`"] {
        cell = cell
            .strip_prefix(wrapper)
            .and_then(|inner| inner.strip_suffix(wrapper))
            .filter(|inner| !inner.is_empty())
            .unwrap_or(&cell)
            .into();
    }
    let mut chars = cell.chars().peekable();
    std::iter::from_fn(|| {
        chars.next().map(|c| chars.next_if(|next| c == '\\' && next.is_ascii_punctuation()).unwrap_or(c))
    })
    .collect()
}

fn split(line: &str, separator: char) -> Vec<String> {
    if separator == '|' || separator == '│' {
        let line = line.trim();
        let inner = line.strip_prefix('|').map_or(line, |rest| rest.strip_suffix('|').unwrap_or(rest));
        let mut escaped = false;
        return inner.split(|c| !std::mem::replace(&mut escaped, c == '\\') && c == separator).map(plain).collect();
    }
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .delimiter(separator as u8)
        .buffer_capacity(256)
        .from_reader(line.as_bytes());
    let record = reader.records().next().and_then(Result::ok).unwrap_or_default();
    record.iter().map(|cell| cell.trim().into()).collect()
}

/// The head of the table, which is the first line that `is_head` accepts, and the rows below it.
pub(super) fn rows(source: &Folded, is_head: impl Fn(&[String]) -> bool) -> Option<(Row, Vec<Row>)> {
    let is_rule = |line: &str| line.chars().all(|c| "-=+|:─┼│,; \t".contains(c));
    // Tabs at either end of a line are empty cells, so lines are not trimmed.
    let mut lines = source.original().lines().filter(|line| !is_rule(line) && !is_remark(line.trim_start()));
    let row = |line: &str, separator| {
        let cells = split(line, separator).iter().map(|cell| complab_source::fold(cell).trim().into()).collect();
        Row { cells, span: Span::of(line.trim(), source.original()) }
    };
    let as_head = |line| {
        ['│', '|', '\t', ',', ';']
            .into_iter()
            .map(|separator| (row(line, separator), separator))
            .find(|(head, _)| head.cells.len() > 1 && is_head(&head.cells))
    };
    let (head, separator) = lines.by_ref().take(6).find_map(as_head)?;
    Some((head, lines.map(|line| row(line, separator)).collect()))
}

/// A table whose columns are grammar symbols. Each row comes with its first cell, and its others by symbol.
pub(super) fn by_symbol(
    grammar: &Grammar,
    source: &Folded,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<(String, Vec<(Symbol, String)>, Span)>> {
    let is_head = |cells: &[String]| {
        let named = cells[1..].iter().filter(|cell| !cell.is_empty());
        named.clone().filter(|cell| symbol_named(grammar, cell).is_some()).count() * 2 > named.count()
    };
    let Some((head, rows)) = rows(source, is_head) else {
        let first = complab_source::lines(source.original()).map(|(_, span)| span).next();
        let help = "write a Markdown or CSV table: a line with a corner cell and then the grammar's symbols, and a row for each state or nonterminal";
        diagnostics.push(unreadable(first, "no line of symbols starts a table here", help));
        return None;
    };
    let columns: Vec<Option<Symbol>> = head.cells[1..].iter().map(|cell| symbol_named(grammar, cell)).collect();
    for (at, cell) in head.cells[1..].iter().enumerate().filter(|(_, cell)| !cell.is_empty()) {
        let problem = if columns[at].is_none() { "is not a symbol of the grammar" } else { "has two columns" };
        if columns[at].is_none() || columns[..at].contains(&columns[at]) {
            diagnostics.push(unreadable(
                head.span,
                format!("`{}` {problem}", excerpt(cell)),
                "each column is a terminal, `$` or a nonterminal",
            ));
        }
    }
    let mut table = Vec::new();
    for Row { mut cells, span } in rows {
        let is_homeless =
            |(at, cell): (usize, &String)| !cell.is_empty() && columns.get(at).is_none_or(Option::is_none);
        if cells[1..].iter().enumerate().any(is_homeless) || cells.len() == 1 {
            let message = format!(
                "this row has {}, but the table has {}",
                counted(cells.len(), "cell"),
                counted(head.cells.len(), "column")
            );
            diagnostics.push(unreadable(
                span,
                message,
                "give each row a cell for every column; in CSV, a cell with a comma goes in double quotes",
            ));
            continue;
        }
        let name = cells.remove(0);
        let is_filled = |cell: &str| !["", "-", "error", "err", "synch", "sync"].contains(&&cell.to_lowercase()[..]);
        let filled = columns
            .iter()
            .zip(cells)
            .filter_map(|(&column, cell)| Some((column?, cell.trim_end_matches("(!)").trim().to_string())));
        table.push((name, filled.filter(|(_, cell)| is_filled(cell)).collect(), span));
    }
    diagnostics.unless_errors(table)
}
