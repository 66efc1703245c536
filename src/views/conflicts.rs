//! Conflicts, each with an input that reaches it and what the parser could do there.

use super::grammar::names;
use crate::json::Object;
use complab_parser::{
    Action, Grammar, LlConflict, LlExamples, LlTable, LrConflict, LrExamples, LrTable, Symbol,
};
use complab_report::{Row, Table};
use serde_json::{Value, json};
use std::io;

/// A conflict of either kind of table.
pub struct Explained {
    /// The row: an LR state's number, or an LL nonterminal's name.
    state: Value,
    terminal: Symbol,
    pub cell: String,
    pub kind: &'static str,
    /// The input up to and including the lookahead.
    example: Option<Vec<Symbol>>,
    pub choices: Vec<String>,
}

/// Says what a conflict is. Finding its `example` is left to the caller, as that takes a search.
pub fn of_ll(
    grammar: &Grammar,
    table: &LlTable,
    conflict: &LlConflict,
    example: Option<Vec<Symbol>>,
) -> Explained {
    let (head, terminal) = (grammar.name(conflict.nonterminal), grammar.name(conflict.terminal));
    let choice = |&production: &_| match table
        .first()
        .starts(grammar.body(production), conflict.terminal)
    {
        true => format!("expand {}, which can start with {terminal}", grammar.show(production)),
        false => format!("expand {}, as {terminal} can follow {head}", grammar.show(production)),
    };
    let choices = conflict.productions.iter().map(choice).collect();
    Explained {
        state: head.into(),
        terminal: conflict.terminal,
        cell: format!("M[{head}, {terminal}]"),
        kind: conflict.kind,
        example,
        choices,
    }
}

pub fn show_action(grammar: &Grammar, table: &LrTable, action: Action) -> String {
    match action {
        Action::Shift(target) => {
            let item = table
                .automaton()
                .kernel(target)
                .next()
                .map(|item| complab_parser::Item { dot: item.dot.saturating_sub(1), ..item });
            format!("shift, for {}", item.map_or(String::new(), |item| item.show(grammar)))
        }
        Action::Reduce(production) => {
            format!("reduce by ({}) {}", production.number(), grammar.show(production))
        }
        Action::Accept => "accept".into(),
    }
}

pub fn of_lr(
    grammar: &Grammar,
    table: &LrTable,
    conflict: &LrConflict,
    example: Option<Vec<Symbol>>,
) -> Explained {
    let choices =
        conflict.cell.actions.iter().map(|&action| show_action(grammar, table, action)).collect();
    let cell = format!("ACTION[{}, {}]", conflict.state, grammar.name(conflict.terminal));
    Explained {
        state: conflict.state.into(),
        terminal: conflict.terminal,
        cell,
        kind: conflict.kind(),
        example,
        choices,
    }
}

pub fn all_ll<'a>(
    grammar: &'a Grammar,
    table: &'a LlTable,
) -> impl Iterator<Item = Explained> + 'a {
    let mut examples = None;
    table.conflicts(grammar).map(move |conflict| {
        let example =
            examples.get_or_insert_with(|| LlExamples::new(grammar, table)).example(&conflict);
        of_ll(grammar, table, &conflict, example)
    })
}

/// Those that declared precedence leaves open.
pub fn all_lr<'a>(
    grammar: &'a Grammar,
    table: &'a LrTable,
) -> impl Iterator<Item = Explained> + 'a {
    let mut examples = None;
    table.conflicts(grammar).filter(LrConflict::is_open).map(move |conflict| {
        let example =
            examples.get_or_insert_with(|| LrExamples::new(grammar, table)).example(&conflict);
        of_lr(grammar, table, &conflict, example)
    })
}

pub fn json(
    object: &mut Object,
    grammar: &Grammar,
    conflicts: impl Iterator<Item = Explained>,
) -> io::Result<()> {
    let entry = |Explained { state, terminal, kind, example, choices, .. }| {
        let example = example.map(|example| names(grammar, example));
        json!({"state": state, "symbol": grammar.name(terminal), "kind": kind, "example": example, "choices": choices})
    };
    object.array("conflicts", conflicts.map(entry))
}

pub fn table<'a>(
    grammar: &'a Grammar,
    conflicts: impl Iterator<Item = Explained> + 'a,
) -> Table<'a> {
    let rows = conflicts.flat_map(|Explained { cell, kind, example, choices, .. }| {
        let example = example.map_or("none reaches it".into(), |example| {
            let mut words = names(grammar, example);
            words.insert(words.len() - 1, "·");
            words.join(" ")
        });
        let mut leading = [cell, kind.into(), example];
        choices.into_iter().map(move |choice| {
            Row::from(leading.iter_mut().map(std::mem::take).chain([choice]).collect::<Vec<_>>())
        })
    });
    Table::new(&["Cell", "Kind", "Shortest input", "At the dot, the parser could"], rows)
}
