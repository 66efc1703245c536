//! Plain text, with columns that line up in a terminal.

use crate::grid::{MOST_COLUMNS, exclaimed};
use crate::visible::{is_plain, visible};
use crate::{Block, Document, Grid, Row, Settings, Table, Tree, TreeNode};
use std::borrow::Cow;
use std::io::{self, Write};
use unicode_width::UnicodeWidthStr;

/// Columns are sized by this many rows, so that a long table streams. A later, wider cell widens
/// them from there on.
pub(crate) const MEASURED_ROWS: usize = 20_000;
/// A wider cell sticks out instead of widening its whole column.
const WIDEST_COLUMN: usize = 120;
/// Past this depth a tree's lines give their depth as a number, so that the text does not grow with
/// its square.
const DEEPEST_INDENT: usize = 60;

pub(crate) fn write(
    document: Document,
    settings: &Settings,
    out: &mut dyn Write,
) -> io::Result<()> {
    let blocks = document
        .blocks
        .into_iter()
        .filter_map(Block::on_paper)
        .filter(|block| !matches!(block, Block::Graph(_) | Block::Source(_)));
    let mut blocks = blocks.peekable();
    let mut needs_gap = false;
    while let Some(block) = blocks.next() {
        let is_heading = matches!(block, Block::Heading(_));
        if is_heading && matches!(blocks.peek(), None | Some(Block::Heading(_))) {
            continue;
        }
        if needs_gap {
            writeln!(out)?;
        }
        needs_gap = !is_heading;
        match block {
            Block::Heading(text) => writeln!(
                out,
                "{}\n{}",
                visible(&text),
                "=".repeat(text.width().min(WIDEST_COLUMN))
            )?,
            Block::Paragraph(text) => paragraph(&visible(&text), settings.width.min(100), out)?,
            Block::Table(rows) => table(rows, out)?,
            Block::Grid(rows) => grid(rows, settings.width, out)?,
            Block::Listing(listing) => (listing.write)(out)?,
            Block::Trees(all) => trees(all, out)?,
            // Text has no such block, or `on_paper` has replaced it.
            _ => {}
        }
    }
    Ok(())
}

/// The pieces of a paragraph, each with whether it stood in backticks.
pub(crate) fn code_spans(mut text: &str) -> impl Iterator<Item = (&str, bool)> {
    let mut pieces = Vec::new();
    while let Some((before, rest)) = text.split_once('`') {
        // The first character is code even if it is a backtick.
        let Some((end, _)) = rest.char_indices().skip(1).find(|&(_, c)| c == '`') else { break };
        pieces.push((before, false));
        pieces.push((&rest[..end], true));
        text = &rest[end + 1..];
    }
    pieces.push((text, false));
    pieces.into_iter().filter(|(piece, _)| !piece.is_empty())
}

fn paragraph(text: &str, width: usize, out: &mut dyn Write) -> io::Result<()> {
    let (mut column, mut in_code) = (0, false);
    for word in text.split(' ') {
        // A command in backticks stays on one line, so that it can be copied.
        let breaks = column > 0 && column + 1 + word.width() > width && !in_code;
        write!(
            out,
            "{}{word}",
            if breaks {
                "\n"
            } else if column > 0 {
                " "
            } else {
                ""
            }
        )?;
        column =
            if breaks { word.width() } else { column + usize::from(column > 0) + word.width() };
        in_code ^= word.matches('`').count() % 2 == 1;
    }
    writeln!(out)
}

/// A cell as it is shown, and the number of columns that it takes.
fn measured(cell: &str) -> (Cow<'_, str>, usize) {
    if is_plain(cell) {
        return (Cow::Borrowed(cell), cell.len());
    }
    let shown = visible(cell);
    let width = shown.width();
    (shown, width)
}

struct Columns {
    widths: Vec<usize>,
    right: Vec<bool>,
    separator: &'static str,
    line: String,
    /// As many as a gap can need.
    blanks: String,
}

impl Columns {
    fn new(right: Vec<bool>, separator: &'static str) -> Columns {
        Columns {
            widths: vec![0; right.len()],
            right,
            separator,
            line: String::new(),
            blanks: " ".repeat(WIDEST_COLUMN),
        }
    }

    fn fit(&mut self, cells: &[String]) {
        for (width, cell) in self.widths.iter_mut().zip(cells) {
            *width = measured(cell).1.min(WIDEST_COLUMN).max(*width);
        }
    }

    fn total(&self, columns: std::ops::Range<usize>) -> usize {
        self.widths[columns.clone()].iter().sum::<usize>()
            + self.separator.width() * columns.len().saturating_sub(1)
    }

    fn write(&mut self, cells: &[String], out: &mut dyn Write) -> io::Result<()> {
        self.line.clear();
        for (column, cell) in cells.iter().enumerate() {
            let (cell, width) = measured(cell);
            self.widths[column] = self.widths[column].max(width.min(WIDEST_COLUMN));
            let gap = &self.blanks[..self.widths[column].saturating_sub(width)];
            let (before, after) = if self.right[column] { (gap, "") } else { ("", gap) };
            self.line.push_str(if column > 0 { self.separator } else { "" });
            self.line.push_str(before);
            self.line.push_str(&cell);
            if column + 1 < cells.len() {
                self.line.push_str(after);
            }
        }
        self.line.truncate(self.line.trim_end().len());
        self.line.push('\n');
        out.write_all(self.line.as_bytes())
    }

    fn rule(&self, crossing: &str, out: &mut dyn Write) -> io::Result<()> {
        writeln!(
            out,
            "{}",
            self.widths.iter().map(|&width| "─".repeat(width)).collect::<Vec<_>>().join(crossing)
        )
    }
}

fn table(mut table: Table, out: &mut dyn Write) -> io::Result<()> {
    let has_heads = table.has_heads();
    let (heads, right): (Vec<String>, _) = table.columns.into_iter().unzip();
    let mut columns = Columns::new(right, "  ");
    let first: Vec<Row> = table.rows.by_ref().take(MEASURED_ROWS).collect();
    columns.fit(&heads);
    for row in &first {
        columns.fit(&row.cells);
    }
    if has_heads {
        columns.write(&heads, out)?;
        columns.rule("  ", out)?;
    }
    for row in first.into_iter().chain(table.rows) {
        columns.write(&row.cells, out)?;
    }
    Ok(())
}

fn grid(mut grid: Grid, width: usize, out: &mut dyn Write) -> io::Result<()> {
    if grid.columns.len() > MOST_COLUMNS {
        return table(grid.by_rows(), out);
    }
    let heads = [&grid.label_heads[..], &grid.columns].concat();
    let mut columns = Columns::new(vec![false; heads.len()], " │ ");
    let (count, empty) = (grid.columns.len(), grid.empty);
    let first: Vec<_> = grid.rows.by_ref().take(MEASURED_ROWS).collect();
    columns.fit(&heads);
    for row in &first {
        columns.fit(&Grid::dense(row.clone(), count, empty, exclaimed));
    }
    grid.rows = Box::new(first.into_iter().chain(grid.rows));
    if columns.total(0..heads.len()) > width && count > 2 {
        return table(grid.by_rows(), out);
    }
    if !grid.groups.is_empty() {
        let mut from = grid.label_heads.len();
        let mut line = " ".repeat(columns.total(0..from));
        for (head, count) in &grid.groups {
            line += &format!(" │ {head:0$}", columns.total(from..from + count));
            from += count;
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    columns.write(&heads, out)?;
    columns.rule("─┼─", out)?;
    for row in grid.rows {
        columns.write(&Grid::dense(row, count, empty, exclaimed), out)?;
    }
    Ok(())
}

fn trees(mut trees: Vec<Tree>, out: &mut dyn Write) -> io::Result<()> {
    if trees.len() == 1 {
        for line in tree_lines(trees.remove(0).nodes.collect()) {
            writeln!(out, "{line}")?;
        }
        return Ok(());
    }
    let mut lines: Vec<_> =
        trees.into_iter().map(|tree| tree_lines(tree.nodes.collect())).collect();
    let heads = vec![""; lines.len() * 2];
    let rows = std::iter::from_fn(|| {
        let cells: Vec<Option<String>> = lines.iter_mut().map(Iterator::next).collect();
        cells.iter().any(Option::is_some).then(|| {
            cells
                .into_iter()
                .flat_map(|cell| [cell.unwrap_or_default(), "  ".into()])
                .collect::<Vec<_>>()
        })
    });
    table(Table::new(&heads, rows), out)
}

/// A tree drawn with box characters, a node on each line.
pub(crate) fn tree_lines(nodes: Vec<TreeNode>) -> impl Iterator<Item = String> {
    let mut has_later_sibling = vec![false; nodes.len()];
    let mut seen_at_depth: Vec<bool> = Vec::new();
    for (index, node) in nodes.iter().enumerate().rev() {
        seen_at_depth.resize(node.depth + 1, false);
        has_later_sibling[index] = seen_at_depth[node.depth];
        seen_at_depth[node.depth] = true;
    }
    let mut open: Vec<bool> = Vec::new();
    nodes.into_iter().zip(has_later_sibling).map(move |(node, continues)| {
        open.resize(node.depth, false);
        let mut line: String = open
            .iter()
            .skip(1)
            .take(DEEPEST_INDENT)
            .map(|&open| if open { "│  " } else { "   " })
            .collect();
        open.push(continues);
        match node.depth {
            0 => {}
            depth if depth > DEEPEST_INDENT + 1 => line += &format!("[depth {depth}] "),
            _ => line += if continues { "├─ " } else { "└─ " },
        }
        line += &visible(&node.label);
        if !node.notes.is_empty() {
            line += &format!("   [{}]", visible(&node.notes.join(", ")));
        }
        line
    })
}
