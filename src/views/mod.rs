//! The parts that results are made of, each as JSON and as blocks of a document.
//!
//! A view only words and arranges what the engines have worked out.

pub mod analyses;
pub mod arden;
pub mod automata;
pub mod backpatching;
pub mod code;
pub mod colouring;
pub mod conflicts;
pub mod dependencies;
pub mod diagnostics;
pub mod direct;
pub mod flow;
pub mod grammar;
pub mod jflap;
pub mod lex_yacc;
pub mod minimisation;
pub mod minimisation_by_hand;
pub mod parse;
pub mod passes;
pub mod real_target;
pub mod run;
pub mod sets;
pub mod storage;
pub mod subset;
pub mod tables;
pub mod target;
pub mod tokens;
pub mod trace;
pub mod translation;
pub mod tree;
pub mod walk;

/// Rows that share their first cells. Only the first row shows those, and each row ends with one of
/// `last_cells`.
pub(crate) fn rows_under(leading: Vec<String>, last_cells: Vec<String>) -> Vec<Vec<String>> {
    let mut rows = Vec::new();
    for cell in last_cells {
        let mut row =
            if rows.is_empty() { leading.clone() } else { vec![String::new(); leading.len()] };
        row.push(cell);
        rows.push(row);
    }
    rows
}
