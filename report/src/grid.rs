//! Transition and parsing tables, which are sparse and may have a thousand columns.

use crate::{Row, Table};
use std::collections::HashMap;

/// A line of a [`Grid`].
#[derive(Clone, Debug, Default)]
pub struct GridRow {
    pub(crate) labels: Vec<String>,
    /// The cells that are not empty: the column, the text, and whether it is flagged.
    pub(crate) cells: Vec<(usize, String, bool)>,
}

impl GridRow {
    /// A row with one label for each of the grid's leading columns.
    pub fn new(labels: impl IntoIterator<Item = String>) -> GridRow {
        GridRow { labels: labels.into_iter().collect(), cells: Vec::new() }
    }

    /// Fills a cell. A `flagged` one, such as a conflict, is made to stand out.
    pub fn set(&mut self, column: usize, text: String, flagged: bool) {
        self.cells.push((column, text, flagged));
    }
}

/// A sparse table with labelled rows.
pub struct Grid<'a> {
    pub(crate) label_heads: Vec<String>,
    pub(crate) columns: Vec<String>,
    /// Heads over runs of columns, each with its number of columns.
    pub(crate) groups: Vec<(String, usize)>,
    pub(crate) empty: &'static str,
    pub(crate) rows: Box<dyn Iterator<Item = GridRow> + 'a>,
}

/// No format shows more columns than this side by side.
pub(crate) const MOST_COLUMNS: usize = 48;

impl<'a> Grid<'a> {
    /// A grid whose rows start with the columns `label_heads`.
    pub fn new(
        label_heads: &[&str],
        columns: Vec<String>,
        rows: impl IntoIterator<Item = GridRow> + 'a,
    ) -> Self {
        let label_heads = label_heads.iter().map(|&head| head.into()).collect();
        Grid {
            label_heads,
            columns,
            groups: Vec::new(),
            empty: "",
            rows: Box::new(rows.into_iter()),
        }
    }

    /// Puts heads over runs of columns, such as ACTION and GOTO.
    pub fn grouped(self, groups: &[(&str, usize)]) -> Self {
        Grid {
            groups: groups
                .iter()
                .filter(|(_, count)| *count > 0)
                .map(|&(head, count)| (head.into(), count))
                .collect(),
            ..self
        }
    }

    /// Shows `empty` in the cells that have nothing.
    pub fn with_empty(self, empty: &'static str) -> Self {
        Grid { empty, ..self }
    }

    /// The row's labels and all its cells.
    pub(crate) fn dense(
        row: GridRow,
        columns: usize,
        empty: &str,
        flag: fn(String) -> String,
    ) -> Vec<String> {
        let mut cells = row.labels;
        let first = cells.len();
        cells.resize(first + columns, empty.into());
        for (column, text, flagged) in row.cells {
            cells[first + column] = if flagged { flag(text) } else { text };
        }
        cells
    }

    /// The grid with every cell filled in.
    pub(crate) fn into_table(self, flag: fn(String) -> String) -> Table<'a> {
        let heads: Vec<&str> =
            self.label_heads.iter().chain(&self.columns).map(String::as_str).collect();
        let (count, empty) = (self.columns.len(), self.empty);
        Table::new(&heads, self.rows.map(move |row| Grid::dense(row, count, empty, flag)))
    }

    /// The same facts as a narrow table: for each row, a line for each different entry.
    pub(crate) fn by_rows(self) -> Table<'a> {
        let heads: Vec<&str> =
            self.label_heads.iter().map(String::as_str).chain(["Entry", "Under"]).collect();
        let columns = self.columns;
        let rows = self.rows.flat_map(move |GridRow { mut labels, mut cells }| {
            cells.sort_by_key(|cell| cell.0);
            let mut entries: Vec<[String; 2]> = Vec::new();
            let mut places: HashMap<&str, usize> = HashMap::new();
            for (column, text, flagged) in &cells {
                let place = *places.entry(text).or_insert(entries.len());
                match entries.get_mut(place) {
                    Some([_, under]) => under.extend([" ", &columns[*column]]),
                    None => entries.push([
                        if *flagged { exclaimed(text.clone()) } else { text.clone() },
                        columns[*column].clone(),
                    ]),
                }
            }
            if entries.is_empty() {
                entries.push(Default::default());
            }
            entries.into_iter().map(move |entry| {
                Row::from(labels.iter_mut().map(std::mem::take).chain(entry).collect::<Vec<_>>())
            })
        });
        Table::new(&heads, rows)
    }
}

/// How a flagged cell stands out where there is no colour.
pub(crate) fn exclaimed(text: String) -> String {
    format!("{text} (!)")
}
