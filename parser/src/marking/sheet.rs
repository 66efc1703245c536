//! Tables as people save them: Markdown, CSV with commas or semicolons, tabs, columns of spaces, or
//! this tool's text.
//!
//! The line that names the most columns is the head, and decides the separator. Text may stand
//! around the table.

use super::{is_remark, spells_epsilon, symbol_named, unreadable};
use crate::{Grammar, Symbol};
use complab_source::{Code, Diagnostic, Diagnostics, Span, counted, excerpt, fold, is_ruling};
use rustc_hash::FxHashSet;
use std::ops::Range;

/// A line of a table.
pub(super) struct Row {
    /// The first cell.
    pub name: String,
    pub cells: Vec<String>,
    pub span: Span,
}

pub(super) struct Sheet {
    pub head: Row,
    pub rows: Vec<Row>,
}

/// What a kind of answer has in its head and down its side.
pub(super) struct Shape<'a> {
    pub is_column: &'a dyn Fn(&str) -> bool,
    pub is_row: &'a dyn Fn(&str) -> bool,
}

/// In order of trust. A space stands for columns that are lined up.
const SEPARATORS: [char; 6] = ['│', '|', '\t', ',', ';', ' '];

/// Undoes what Markdown does to a cell.
fn plain(cell: &str) -> String {
    let mut cell = cell
        .trim()
        .replace("<br>", " ; ")
        .replace("&lt;", "<")
        .replace("&gt;", ">")
        .replace("&amp;", "&");
    for wrapper in ["**", "`"] {
        let inner = cell.strip_prefix(wrapper).and_then(|inner| inner.strip_suffix(wrapper));
        cell = inner.filter(|inner| !inner.is_empty()).unwrap_or(&cell).into();
    }
    let mut chars = cell.chars().peekable();
    let unescaped = || {
        chars
            .next()
            .map(|c| chars.next_if(|next| c == '\\' && next.is_ascii_punctuation()).unwrap_or(c))
    };
    std::iter::from_fn(unescaped).collect()
}

/// The runs of text that `gap` spaces or more keep apart, with their columns. A set in braces is
/// one run.
fn runs(line: &str, gap: usize) -> Vec<(String, Range<usize>)> {
    let chars: Vec<char> = fold(line).chars().collect();
    let last_brace = chars.iter().rposition(|&c| c == '}').unwrap_or(0);
    let (mut ranges, mut in_braces) = (Vec::<Range<usize>>::new(), false);
    for (at, &c) in chars.iter().enumerate().filter(|(_, c)| !c.is_whitespace()) {
        match ranges.last_mut() {
            Some(last) if in_braces || at - last.end < gap => last.end = at + 1,
            _ => ranges.push(at..at + 1),
        }
        in_braces = c != '}' && (in_braces || c == '{' && at < last_brace && gap == 1);
    }
    ranges.into_iter().map(|range| (chars[range.clone()].iter().collect(), range)).collect()
}

/// The cells of a line. A space as `separator` stands for columns that are lined up.
pub fn split(line: &str, separator: char) -> Vec<String> {
    let cells: Vec<String> = match separator {
        ' ' => {
            let wide = runs(line, 2);
            if wide.len() > 1 { wide } else { runs(line, 1) }
                .into_iter()
                .map(|(text, _)| text)
                .collect()
        }
        '|' | '│' => {
            // This tool leaves the corner blank, where others draw a frame.
            let framed =
                line.trim().strip_prefix(separator).and_then(|rest| rest.strip_suffix(separator));
            let inner = framed.or(line.strip_prefix('|')).unwrap_or(line);
            let mut previous = ' ';
            let cells = inner.split(|c| {
                let is_escaped = previous == '\\';
                previous = c;
                c == separator && !is_escaped
            });
            cells.map(|cell| if separator == '|' { plain(cell) } else { cell.into() }).collect()
        }
        _ if !line.contains('"') => line.split(separator).map(String::from).collect(),
        _ => {
            let mut builder = csv::ReaderBuilder::new();
            let mut reader =
                builder.has_headers(false).delimiter(separator as u8).from_reader(line.as_bytes());
            reader
                .records()
                .next()
                .and_then(Result::ok)
                .unwrap_or_default()
                .iter()
                .map(String::from)
                .collect()
        }
    };
    cells.iter().map(|cell| fold(cell).trim().into()).collect()
}

/// The cells of a row of a table that is lined up with spaces.
fn lined_up(line: &str, head: &str, width: usize) -> Option<Vec<String>> {
    let in_order = |gap| {
        let cells: Vec<String> = runs(line, gap).into_iter().map(|(text, _)| text).collect();
        let is_cut =
            |cell: &String| gap == 1 && (cell.ends_with(',') || cell.ends_with(['>', '→']));
        (cells.len() == width + 1 && !cells.iter().any(is_cut)).then_some(cells)
    };
    in_order(2).or_else(|| in_order(1)).or_else(|| by_position(line, head, width))
}

/// Where nothing marks an empty cell, each cell belongs to the word of the head that it stands
/// under.
fn by_position(line: &str, head: &str, width: usize) -> Option<Vec<String>> {
    let (columns, mut runs) = (runs(head, 2), runs(line, 2).into_iter());
    let columns = &columns[columns.len().checked_sub(width)?..];
    let mut cells = vec![String::new(); width + 1];
    cells[0] = runs.next().filter(|(name, _)| !name.contains(' '))?.0;
    for (text, range) in runs {
        let distance = |at: &usize| {
            columns[*at]
                .1
                .start
                .saturating_sub(range.end - 1)
                .max(range.start.saturating_sub(columns[*at].1.end - 1))
        };
        let cell =
            &mut cells[1 + (0..width).min_by_key(distance).filter(|at| distance(at) <= 1)?];
        cell.is_empty().then(|| *cell = text)?;
    }
    Some(cells)
}

impl Shape<'_> {
    /// The cells of `line` as a head, with a corner, and how many more columns it names than it
    /// misnames.
    fn head(&self, line: &str, separator: char) -> Option<(Vec<String>, usize)> {
        let mut cells = split(line, separator);
        let (first, rest) = cells.split_first()?;
        let is_indented = separator == ' ' && line.starts_with("  ");
        if (self.is_column)(first)
            && (is_indented || !(self.is_row)(first) && !rest.contains(first))
        {
            cells.insert(0, String::new());
        }
        let named = cells[1..].iter().filter(|cell| !cell.is_empty());
        let known =
            named.clone().filter(|cell| (self.is_column)(cell)).collect::<FxHashSet<_>>().len();
        if known == 0 {
            return None;
        }
        let score = (known * 2).checked_sub(named.count())?;
        Some((cells, score))
    }

    /// The tables in `text`: one, or several with the same corner, as when ACTION and GOTO stand
    /// apart.
    pub fn sheets(&self, text: &str, diagnostics: &mut Diagnostics) -> Vec<Sheet> {
        // Tabs at either end of a line are empty cells, so lines are not trimmed.
        let lines = || text.lines().filter(|line| !is_remark(line.trim_start()));
        let heads = SEPARATORS.into_iter().flat_map(|separator| {
            let candidates =
                lines().filter(move |line| !is_ruling(line) && line.contains(separator));
            candidates.filter_map(move |line| Some((self.head(line, separator)?, separator)))
        });
        let rank = |&((_, score), separator): &((_, usize), char)| {
            (separator != '│', std::cmp::Reverse(score))
        };
        let Some(((best, _), separator)) = heads.min_by_key(rank) else { return Vec::new() };

        let row = |mut cells: Vec<String>, line: &str| Row {
            name: cells.remove(0),
            cells,
            span: Span::of(line.trim(), text),
        };
        let (mut sheets, mut head_line, mut passed_over) = (Vec::<Sheet>::new(), "", None);
        let (mut is_inside, mut after_blank) = (false, true);
        for line in lines() {
            if is_ruling(line) {
                after_blank |= line.trim().is_empty();
                continue;
            }
            let follows_blank = std::mem::take(&mut after_blank);
            let is_new = |(cells, _): &(Vec<String>, usize)| {
                let is_another = follows_blank
                    && !(self.is_row)(&cells[0])
                    && sheets.first().is_some_and(|first| first.head.name == cells[0]);
                let is_part =
                    cells[0] == best[0] && cells[1..].iter().all(|cell| (self.is_column)(cell));
                if sheets.is_empty() {
                    *cells == best || is_part
                } else {
                    is_another || is_part && !(self.is_row)(&cells[0])
                }
            };
            if let Some((cells, _)) = self.head(line, separator).filter(is_new) {
                sheets.push(Sheet { head: row(cells, line), rows: Vec::new() });
                (head_line, is_inside) = (line, true);
                continue;
            }
            let cells = split(line, separator);
            let is_row = cells.len() > 1 && (self.is_row)(&cells[0]);
            is_inside =
                if is_inside { is_row || !follows_blank } else { is_row && separator != ' ' };
            let (true, Some(sheet)) = (is_inside, sheets.last_mut()) else {
                passed_over.get_or_insert(Span::of(line.trim(), text));
                continue;
            };
            let cells = if separator == ' ' {
                lined_up(line, head_line, sheet.head.cells.len())
            } else {
                Some(cells)
            };
            let width = sheet.head.cells.len();
            match cells.filter(|cells| {
                (cells.len() > 1) && cells.iter().skip(width + 1).all(String::is_empty)
            }) {
                Some(cells) => sheet.rows.push(row(cells, line)),
                None => diagnostics.push(unreadable(
                    Span::of(line.trim(), text),
                    format!(
                        "this row does not fit the head, which has {}",
                        counted(width + 1, "cell")
                    ),
                    "give each row a cell for every column, with `-` for an empty one; in CSV, \
                     a cell with a comma goes in double quotes",
                )),
            }
        }
        if passed_over.is_some() {
            diagnostics.push(Diagnostic::new(
                Code::Reading,
                passed_over,
                "the text around the table was passed over",
            ));
        }
        sheets
    }
}

/// A row of a table whose columns are grammar symbols, with the cells that are filled.
pub(super) struct Filled {
    pub name: String,
    pub cells: Vec<(Symbol, String)>,
    pub span: Span,
    /// Which of the answer's tables it stands in.
    pub sheet: usize,
}

pub(super) fn is_empty_cell(cell: &str) -> bool {
    ["", "-", "--", "_", "∅", "error", "err", "synch", "sync"].contains(&&cell.to_lowercase()[..])
}

/// A table that this tool found too wide for a grid, and listed as entries with the symbols that
/// they stand under.
fn listed(grammar: &Grammar, text: &str) -> Option<Vec<Filled>> {
    let is_head = |line: &str| {
        line.split([' ', '|']).filter(|word| !word.is_empty()).skip(1).eq(["Entry", "Under"])
    };
    let mut lines = text.lines().skip_while(|line| !is_head(line));
    let head = lines.next()?;
    let (entry_at, under_at) = (head.find("Entry")?, head.find("Under")?);
    let mut table: Vec<Filled> = Vec::new();
    for line in lines.skip(1).take_while(|line| !line.trim().is_empty()) {
        let part = |from, to: usize| {
            String::from_iter(line.chars().take(to).skip(from)).trim().to_string()
        };
        let [name, entry, under] = if head.starts_with('|') {
            split(line, '|').try_into().ok()?
        } else {
            [part(0, entry_at), part(entry_at, under_at), part(under_at, usize::MAX)]
        };
        if !name.is_empty() {
            table.push(Filled { name, cells: Vec::new(), span: Span::of(line, text), sheet: 0 });
        }
        if entry == "synch" {
            continue;
        }
        for symbol in under.split_whitespace() {
            table
                .last_mut()?
                .cells
                .push((grammar.symbol(symbol)?, entry.trim_end_matches("(!)").trim().into()));
        }
    }
    Some(table)
}

pub(super) fn by_symbol(
    grammar: &Grammar,
    text: &str,
    is_row: &dyn Fn(&str) -> bool,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Filled>> {
    if let Some(table) = listed(grammar, text) {
        return Some(table);
    }
    let column = |cell: &str| {
        let part = cell
            .split_once(':')
            .filter(|(part, _)| ["action", "goto"].contains(&&*part.to_lowercase()));
        let cell = part.map_or(cell, |(_, symbol)| symbol.trim());
        symbol_named(grammar, cell)
            .or(["#", "⊣", "eof", "EOF"].contains(&cell).then(|| grammar.end()))
    };
    let sheets =
        Shape { is_column: &|cell| column(cell).is_some(), is_row }.sheets(text, diagnostics);
    let mut named =
        sheets.iter().flat_map(|sheet| &sheet.head.cells).filter_map(|cell| column(cell));
    if !named.any(|symbol| grammar.is_terminal(symbol)) {
        let first = complab_source::lines(text).map(|(_, span)| span).next();
        let help = "write a Markdown or CSV table: a line with a corner cell and then \
                    the grammar's symbols, and a row for each state or nonterminal";
        diagnostics.push(unreadable(first, "no line of symbols starts a table here", help));
        return None;
    }
    let mut table = Vec::new();
    for (sheet, Sheet { head, rows }) in sheets.into_iter().enumerate() {
        let columns: Vec<Option<Symbol>> = head.cells.iter().map(|cell| column(cell)).collect();
        let mut seen = FxHashSet::default();
        for (at, cell) in head.cells.iter().enumerate() {
            // An empty column, such as one for `S'` or ε, says nothing wrong.
            let is_used = || {
                rows.iter().any(|row| row.cells.get(at).is_some_and(|cell| !is_empty_cell(cell)))
            };
            let problem = match columns[at] {
                Some(symbol) if !seen.insert(symbol) => {
                    format!("`{}` has two columns", excerpt(cell))
                }
                None if is_used() && cell.is_empty() => format!("column {} has no symbol", at + 2),
                None if is_used() && spells_epsilon(cell) => {
                    "ε is no input symbol, so it has no column".into()
                }
                None if is_used() => format!("`{}` is not a symbol of the grammar", excerpt(cell)),
                _ => continue,
            };
            diagnostics.push(unreadable(
                head.span,
                problem,
                "each column is a terminal, `$` or a nonterminal",
            ));
        }
        for Row { name, cells, span } in rows {
            let bare = cells.iter().map(|cell| cell.trim_end_matches("(!)").trim());
            // A body may be the terminal `-` alone, but only in the column of that terminal.
            let is_own_name = |symbol, cell: &str| grammar.name(symbol) == cell;
            let filled = columns.iter().zip(bare).filter_map(|(&column, cell)| {
                column
                    .filter(|&symbol| {
                        !is_empty_cell(cell)
                            || is_own_name(symbol, cell) && has_body(grammar, &name, symbol)
                    })
                    .zip(Some(cell.into()))
            });
            table.push(Filled { cells: filled.collect(), name, span, sheet });
        }
    }
    Some(table)
}

fn has_body(grammar: &Grammar, head: &str, only: Symbol) -> bool {
    let head = symbol_named(grammar, head).filter(|&symbol| !grammar.is_terminal(symbol));
    head.is_some_and(|head| {
        grammar.alternatives(head).iter().any(|&production| grammar.body(production) == [only])
    })
}
