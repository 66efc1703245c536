//! Conflicts, each with an input that reaches it and what the parser could do there.

use super::grammar::names;
use super::rows_under;
use crate::present::Out;
use complab_parser::{
    Action, Follow, Grammar, LlExamples, LlTable, LrConflict, LrExamples, LrTable, Symbol,
};
use complab_report::Table;
use complab_source::excerpt;

/// A conflict of either kind of table.
struct Explained {
    row: TableRow,
    terminal: Symbol,
    kind: &'static str,
    /// The input up to and including the lookahead.
    example: Option<Vec<Symbol>>,
    choices: Vec<String>,
    /// For SLR, why each reduction is in the cell.
    causes: Vec<String>,
}

enum TableRow {
    Nonterminal(Symbol),
    State(usize),
}

pub fn of_ll<'a>(out: &mut Out<'a>, grammar: &'a Grammar, table: &'a LlTable) {
    // The search for examples is set up only if there is a conflict.
    let mut examples = None;
    let conflicts = table.conflicts(grammar).map(move |conflict| {
        let (head, terminal) =
            (grammar.name(conflict.nonterminal), grammar.name(conflict.terminal));
        let mut choices = Vec::new();
        for &production in &conflict.productions {
            let shown = grammar.show(production);
            if table.first().starts(grammar.body(production), conflict.terminal) {
                choices.push(format!("expand {shown}, which can start with {terminal}"));
            } else {
                choices.push(format!("expand {shown}, as {terminal} can follow {head}"));
            }
        }
        Explained {
            row: TableRow::Nonterminal(conflict.nonterminal),
            terminal: conflict.terminal,
            kind: conflict.kind,
            example: examples
                .get_or_insert_with(|| LlExamples::new(grammar, table))
                .example(&conflict),
            choices,
            causes: Vec::new(),
        }
    });
    present(out, grammar, conflicts);
}

/// Those that declared precedence leaves open. `follow` is given for an SLR table.
pub fn of_lr<'a>(
    out: &mut Out<'a>,
    grammar: &'a Grammar,
    table: &'a LrTable,
    follow: Option<&'a Follow>,
) {
    let mut examples = None;
    let conflicts = table.open_conflicts(grammar).map(move |conflict| Explained {
        row: TableRow::State(conflict.state),
        terminal: conflict.terminal,
        kind: conflict.kind(),
        example: examples.get_or_insert_with(|| LrExamples::new(grammar, table)).example(&conflict),
        choices: conflict
            .cell
            .actions
            .iter()
            .map(|&action| table.explain(grammar, action))
            .collect(),
        causes: follow.map_or(Vec::new(), |follow| follow_sets(grammar, follow, &conflict)),
    });
    present(out, grammar, conflicts);
}

/// "= is in FOLLOW(R) = { =, $ }", for each reduction of a conflict.
fn follow_sets(grammar: &Grammar, follow: &Follow, conflict: &LrConflict) -> Vec<String> {
    let mut causes = Vec::new();
    for &action in &conflict.cell.actions {
        let Action::Reduce(production) = action else { continue };
        let (terminal, head) = (grammar.name(conflict.terminal), grammar.head(production));
        let set = excerpt(&grammar.show_set(follow.of(head), false));
        causes.push(format!("{terminal} is in FOLLOW({}) = {set}", grammar.name(head)));
    }
    causes.dedup();
    causes
}

fn present<'a>(
    out: &mut Out<'a>,
    grammar: &'a Grammar,
    conflicts: impl Iterator<Item = Explained> + 'a,
) {
    match out {
        Out::Json(json) => json.objects("conflicts", conflicts, |json, conflict| {
            match conflict.row {
                TableRow::Nonterminal(nonterminal) => json.set("state", grammar.name(nonterminal)),
                TableRow::State(state) => json.set("state", state),
            }
            json.set("symbol", grammar.name(conflict.terminal));
            json.set("kind", conflict.kind);
            json.set("example", conflict.example.map(|example| names(grammar, example)));
            json.set("choices", conflict.choices);
            if !conflict.causes.is_empty() {
                json.set("causes", conflict.causes);
            }
        }),
        Out::Document(document) => {
            let mut conflicts = conflicts.peekable();
            if conflicts.peek().is_some() {
                let heads = ["Cell", "Kind", "Shortest input", "At the dot, the parser could"];
                let rows = conflicts.flat_map(|conflict| rows(grammar, conflict));
                document.section("conflicts", "Conflicts").push(Table::new(&heads, rows));
            }
        }
    }
}

fn rows(grammar: &Grammar, conflict: Explained) -> Vec<Vec<String>> {
    let terminal = grammar.name(conflict.terminal);
    let cell = match conflict.row {
        TableRow::Nonterminal(nonterminal) => {
            format!("M[{}, {terminal}]", grammar.name(nonterminal))
        }
        TableRow::State(state) => format!("ACTION[{state}, {terminal}]"),
    };
    let example = match conflict.example {
        Some(example) => {
            let mut words = names(grammar, example);
            words.insert(words.len() - 1, "·");
            words.join(" ")
        }
        None => "none reaches it".into(),
    };
    let mut lines = conflict.choices;
    lines.extend(conflict.causes.iter().map(|cause| format!("SLR reduces, as {cause}")));
    rows_under(vec![cell, conflict.kind.into(), example], lines)
}
