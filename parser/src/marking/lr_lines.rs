//! Reading an LR table.

use super::matching::{Entry, Row};
use super::{ll1, sheet, symbol_named, unreadable};
use crate::Grammar;
use complab_source::{Code, Diagnostic, Diagnostics, excerpt};
use logos::Logos;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// An LR table as a student wrote it.
#[derive(Clone, Debug)]
pub struct LrAnswer {
    pub(super) rows: Vec<Row>,
    /// The names of the rows, and then of the states that are only named in cells.
    pub(super) names: Vec<u32>,
}

#[derive(Logos, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"[ \t,/;|():]+")]
enum Word {
    #[regex("(?i-u)s|shift")]
    Shift,
    #[regex("(?i-u)r|reduce")]
    Reduce,
    #[regex("(?i-u)a|acc|accept|accepted")]
    #[token("✓")]
    Accept,
    /// What may stand before a state's number.
    #[regex("(?i-u)i|g|goto|state|_")]
    State,
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(u32),
}

/// The entries of a cell, with states by their names.
fn entries(text: &str) -> Option<Vec<Entry>> {
    let text: String = text
        .chars()
        .map(|c| {
            "₀₁₂₃₄₅₆₇₈₉".chars().zip('0'..).find(|&(low, _)| low == c).map_or(c, |(_, digit)| digit)
        })
        .collect();
    let mut words = Word::lexer(&text).filter(|word| *word != Ok(Word::State));
    let mut entries = Vec::new();
    while let Some(word) = words.next() {
        let mut number = || {
            if let Some(Ok(Word::Number(number))) = words.next() {
                Some(number as usize)
            } else {
                None
            }
        };
        entries.push(match word.ok()? {
            Word::Shift => Entry::Shift(number()?),
            Word::Reduce => Entry::Reduce(number()?),
            Word::Number(state) => Entry::Goto(state as usize),
            Word::Accept | Word::State => Entry::Accept,
        });
    }
    Some(entries).filter(|entries| !entries.is_empty())
}

/// `4`, `I4` or `S4`.
fn state_named(text: &str) -> Option<usize> {
    if let [entry] = entries(text)?[..] { entry.target() } else { None }
}

/// A reduction that is spelt out, as in `reduce A -> b`, perhaps after a shift.
fn spelt_out(grammar: &Grammar, text: &str) -> Option<Vec<Entry>> {
    let reductions = |text: &str| {
        let rests = ["", "reduce by", "reduce", "r:", "r ", "R "]
            .into_iter()
            .filter_map(|word| text.trim().strip_prefix(word));
        rests.filter(|rest| rest.contains(['>', '→'])).find_map(|rest| {
            let productions = ll1::entries(grammar, grammar.start(), rest)?.into_iter();
            productions
                .map(|production| Some(Entry::Reduce(production.ok()?.number())))
                .collect::<Option<Vec<_>>>()
        })
    };
    reductions(text).or_else(|| {
        let (shift, rest) = text.split_once(['/', ',', ';'])?;
        Some([entries(shift)?, reductions(rest)?].concat())
    })
}

/// Reads a table with entries such as `s5`, `r2`, `acc` and `3`.
pub fn read_lr_answer(
    grammar: &Grammar,
    text: &str,
    diagnostics: &mut Diagnostics,
) -> Option<LrAnswer> {
    let answer = readable_lr_answer(grammar, text, diagnostics)?;
    diagnostics.unless_errors(answer)
}

/// Gives `None` only if no row can be read.
pub fn readable_lr_answer(
    grammar: &Grammar,
    text: &str,
    diagnostics: &mut Diagnostics,
) -> Option<LrAnswer> {
    let mut table = match cell_by_cell(grammar, text) {
        Some(table) => table,
        None => sheet::by_symbol(grammar, text, &|name| state_named(name).is_some(), diagnostics)?,
    };
    drop_second_table(&mut table, diagnostics);
    let mut answer = LrAnswer { rows: Vec::new(), names: Vec::new() };
    let (mut numbers, mut seen) = (FxHashMap::default(), FxHashSet::default());
    for row in &table {
        let Some(name) = state_named(&row.name) else {
            let message = format!("`{}` is not the number of a state", excerpt(&row.name));
            diagnostics.push(unreadable(
                row.span,
                message,
                "each row starts with its state, such as `4` or `I4`",
            ));
            continue;
        };
        if !seen.insert((row.sheet, name)) {
            diagnostics.push(unreadable(
                row.span,
                format!("state {name} has a row already"),
                "each state has one row",
            ));
        }
        answer.number(&mut numbers, name);
    }
    answer.rows.resize(answer.names.len(), Row::new());
    for row in table {
        let Some(state) = state_named(&row.name).map(|name| numbers[&name]) else { continue };
        for (symbol, text) in row.cells {
            let Some(entries) = entries(&text).or_else(|| spelt_out(grammar, &text)) else {
                let message = format!(
                    "`{}`, under `{}`, is not an entry",
                    excerpt(&text),
                    grammar.name(symbol)
                );
                let help = "an entry is `s5`, `r2`, `acc`, or under a nonterminal a state; \
                     `s5/r2` is a conflict";
                diagnostics.push(unreadable(row.span, message, help));
                continue;
            };
            for entry in entries {
                let entry = entry
                    .target()
                    .map_or(entry, |name| entry.leading_to(answer.number(&mut numbers, name)));
                answer.rows[state].entry(symbol).or_default().insert(entry);
            }
        }
    }
    if answer.rows.is_empty() && !diagnostics.has_errors() {
        diagnostics.push(unreadable(
            None,
            "the table has no row",
            "give each state a row below the line of symbols",
        ));
    }
    (!answer.rows.is_empty()).then_some(answer)
}

/// The rows of a table that is written as `ACTION[0, a] = s2, GOTO[0, S] = 1`.
fn cell_by_cell(grammar: &Grammar, text: &str) -> Option<Vec<sheet::Filled>> {
    let mut rows: BTreeMap<usize, sheet::Filled> = BTreeMap::new();
    for (line, span) in complab_source::lines(text) {
        let upper = line.to_ascii_uppercase();
        let mut starts = Vec::from_iter(
            upper.match_indices("ACTION[").chain(upper.match_indices("GOTO[")).map(|(at, _)| at),
        );
        starts.sort_unstable();
        starts.push(line.len());
        for ends in starts.windows(2) {
            let (name, column, entry) = ll1::cell_line(&line[ends[0]..ends[1]])?;
            let blank = || sheet::Filled { name: name.into(), cells: Vec::new(), span, sheet: 0 };
            let entry = entry.trim_end_matches([',', ';', '.', ' ']);
            rows.entry(state_named(name)?)
                .or_insert_with(blank)
                .cells
                .push((symbol_named(grammar, column)?, entry.into()));
        }
    }
    (!rows.is_empty()).then(|| rows.into_values().collect())
}

/// A table that fills a cell of an earlier one again is no part of that one. It may be the same
/// table with other names for its states.
fn drop_second_table(table: &mut Vec<sheet::Filled>, diagnostics: &mut Diagnostics) {
    let mut sheet_of_cell = FxHashMap::default();
    let repeating = table.iter().find(|row| {
        let mut cells = row.cells.iter().map(|(symbol, _)| (row.name.clone(), *symbol));
        cells.any(|cell| *sheet_of_cell.entry(cell).or_insert(row.sheet) != row.sheet)
    });
    if let Some(&sheet::Filled { sheet, span, .. }) = repeating {
        let message = "a second table starts here, and only the first is marked";
        diagnostics.push(Diagnostic::new(Code::Reading, span, message));
        table.retain(|row| row.sheet < sheet);
    }
}

impl LrAnswer {
    /// The place of the state that the student calls `name`.
    fn number(&mut self, numbers: &mut FxHashMap<usize, usize>, name: usize) -> usize {
        *numbers.entry(name).or_insert_with(|| {
            self.names.push(name as u32);
            self.names.len() - 1
        })
    }
}
