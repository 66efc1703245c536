//! `complab table`

use crate::json::Object;
use crate::session::{Outcome, Session, Verdict};
use crate::views::conflicts;
use crate::views::grammar::{
    GrammarFile, Loaded, by_nonterminal, grammar_json, names, sets_json, sets_table,
};
use crate::views::tables::{
    live_transitions, ll_grid, lr_graph, lr_grid, precedence_grid, relation_sign, show_item,
};
use clap::{Args, ValueEnum};
use complab_parser::{
    Action, First, Follow, Grammar, LlTable, LrConflict, LrMethod, LrTable, PrecedenceFunctions,
    PrecedenceTable, Symbol,
};
use complab_report::{Document, Grid, GridRow, Row, Table};
use complab_source::{Limit, counted};
use serde_json::json;
use std::io;

#[derive(Args)]
pub struct Arguments {
    /// The kind of table
    #[arg(long)]
    method: Method,
    /// In an LL(1) table, show the synch entries of panic mode
    #[arg(long)]
    recover: bool,
    #[command(flatten)]
    grammar: GrammarFile,
}

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    Ll1,
    Lr0,
    Slr,
    Lalr,
    /// Canonical LR(1)
    #[value(alias = "lr1")]
    Clr,
    /// Operator precedence
    Op,
}

pub fn run(session: &mut Session, arguments: &Arguments) -> Outcome {
    let loaded = arguments.grammar.load(session)?;
    match arguments.method {
        Method::Ll1 => ll(session, &loaded, arguments.recover),
        Method::Op => operator_precedence(session, &loaded),
        method => lr(session, &loaded, LrMethod::ALL[method as usize - Method::Lr0 as usize]),
    }
}

fn verdict(conflicts: usize, class: &str) -> String {
    if conflicts == 0 {
        format!("No conflict: the grammar is {class}.")
    } else {
        format!("{}: the grammar is not {class}.", counted(conflicts, "conflict"))
    }
}

/// The whole document of `--summary`.
fn summary_of<'a>(loaded: &Loaded, lines: String) -> Document<'a> {
    let mut document = Document::new(format!("A parsing table for {}", loaded.source.name));
    document.paragraph(format!("{}. {lines}", loaded.size()));
    document
}

pub fn ll(session: &mut Session, loaded: &Loaded, recover: bool) -> Outcome {
    let (grammar, summary) = (loaded.grammar(), session.options.summary);
    let table = &LlTable::new(grammar);
    let count = table.conflicts(grammar).count();
    let json = |object: &mut Object| {
        object.set("conflict_count", count)?;
        if summary {
            return Ok(());
        }
        grammar_json(object, grammar)?;
        sets_json(object, grammar, table.first(), table.follow())?;
        let cell = |(terminal, productions): (Symbol, Vec<complab_parser::Production>)| {
            (
                grammar.name(terminal).to_string(),
                productions.iter().map(|production| production.number()).collect(),
            )
        };
        by_nonterminal(object, "table", grammar, |head| {
            table.row(head).map(cell).collect::<serde_json::Map<_, _>>()
        })?;
        if recover {
            by_nonterminal(object, "synch", grammar, |head| {
                names(
                    grammar,
                    table.follow().of(head).filter(|&terminal| table.is_synch(head, terminal)),
                )
            })?;
        }
        conflicts::json(object, grammar, conflicts::all_ll(grammar, table))
    };
    let document = || {
        if summary {
            return summary_of(loaded, verdict(count, "LL(1)"));
        }
        let mut document = loaded.document("The LL(1) table of", false);
        document.heading("FIRST and FOLLOW").push(sets_table(
            grammar,
            table.first(),
            table.follow(),
        ));
        document
            .heading("LL(1) table")
            .push(ll_grid(grammar, table, recover))
            .paragraph(verdict(count, "LL(1)"));
        if count > 0 {
            document
                .heading("Conflicts")
                .push(conflicts::table(grammar, conflicts::all_ll(grammar, table)));
        }
        document
    };
    session.answer(json, document)?;
    Ok(Verdict::Answered)
}

/// Builds an LR table. That of a yacc file has Bison's states.
pub fn build_lr(loaded: &Loaded, method: LrMethod, max_states: usize) -> Result<LrTable, Limit> {
    let table = LrTable::new(loaded.grammar(), method, max_states)?;
    Ok(if loaded.reading.is_yacc {
        table.without_unreachable_states(loaded.grammar())
    } else {
        table
    })
}

/// With more states than this, item sets show their kernels alone unless `--steps` asks for all.
const MOST_IN_FULL: usize = 400;
/// An LALR table says which canonical states it merges if those are at most this many.
const MOST_MERGED: usize = 20_000;

fn lr(session: &mut Session, loaded: &Loaded, method: LrMethod) -> Outcome {
    let (grammar, summary) = (loaded.grammar(), session.options.summary);
    let table = build_lr(loaded, method, session.options.max_states)?;
    let (mut open, mut settled) = (0, 0);
    table
        .conflicts(grammar)
        .for_each(|conflict| if conflict.is_open() { open += 1 } else { settled += 1 });
    let in_full = table.automaton().state_count() <= MOST_IN_FULL || session.options.steps;
    let canonical = (method == LrMethod::Lalr && in_full && !summary)
        .then(|| build_lr(loaded, LrMethod::Clr, MOST_MERGED).ok())
        .flatten();
    let merged = canonical.map(|canonical| table.automaton().merged_from(canonical.automaton()));
    let first = (method == LrMethod::Slr && !summary).then(|| First::new(grammar));
    let sets = first.map(|first| (Follow::new(grammar, &first), first));
    let result =
        Lr { loaded, grammar, table: &table, open, settled, merged, sets, in_full, summary };
    session.answer(|object| result.json(object), || result.document())?;
    Ok(Verdict::Answered)
}

struct Lr<'a> {
    loaded: &'a Loaded,
    grammar: &'a Grammar,
    table: &'a LrTable,
    open: usize,
    settled: usize,
    merged: Option<Vec<Vec<usize>>>,
    sets: Option<(Follow, First)>,
    in_full: bool,
    summary: bool,
}

impl Lr<'_> {
    fn states(&self) -> std::ops::Range<usize> {
        0..self.table.automaton().state_count()
    }

    /// For each state, its items as text, each with the symbol after its dot.
    fn item_sets(&self) -> impl Iterator<Item = Vec<(String, Option<Symbol>)>> {
        let grammar = self.grammar;
        let mut item_sets = self.in_full.then(|| self.table.item_sets(grammar));
        self.states().map(move |state| {
            let kernel =
                || self.table.automaton().kernel(state).map(|item| (item, Vec::new())).collect();
            let items = item_sets.as_mut().map_or_else(kernel, |item_sets| item_sets(state));
            items.iter().map(|item| (show_item(grammar, item), item.0.next(grammar))).collect()
        })
    }

    fn json(&self, object: &mut Object) -> io::Result<()> {
        let (grammar, table) = (self.grammar, self.table);
        object.set("state_count", self.states().len())?;
        object.set("conflict_count", self.open)?;
        object.set("settled_count", self.settled)?;
        if self.summary {
            return Ok(());
        }
        grammar_json(object, grammar)?;
        object.array(
            "items",
            self.item_sets()
                .map(|items| items.into_iter().map(|(text, _)| text).collect::<Vec<_>>()),
        )?;
        self.merged.iter().try_for_each(|merged| object.set("merges", merged))?;
        object.objects("action", self.states(), |object, state| {
            let mut cells =
                table.row(grammar, state).into_iter().filter(|(_, cell)| !cell.actions.is_empty());
            cells.try_for_each(|(terminal, cell)| {
                object.array(grammar.name(terminal), cell.actions.iter().map(Action::to_string))
            })
        })?;
        object.objects("goto", self.states(), |object, state| {
            let mut gotos = table
                .automaton()
                .transitions(state)
                .filter(|&(symbol, _)| !grammar.is_terminal(symbol));
            gotos.try_for_each(|(symbol, target)| object.set(grammar.name(symbol), target))
        })?;
        conflicts::json(object, grammar, conflicts::all_lr(grammar, table))
    }

    fn verdict(&self) -> String {
        let (title, settled) = (self.table.method().title(), counted(self.settled, "conflict"));
        let verdict = match (self.open, self.settled) {
            (_, 0) => verdict(self.open, title),
            (0, _) => format!("Declared precedence settles {settled}, and none is left."),
            _ => format!("Declared precedence settles {settled}, and leaves {}.", self.open),
        };
        format!("{}. {verdict}", counted(self.states().len(), &format!("{title} state")))
    }

    fn document(&self) -> Document<'_> {
        let (grammar, table, title) = (self.grammar, self.table, self.table.method().title());
        if self.summary {
            return summary_of(self.loaded, self.verdict());
        }
        let mut document = self.loaded.document(&format!("The {title} table of"), true);
        if let Some((follow, first)) = &self.sets {
            document.heading("FIRST and FOLLOW").push(sets_table(grammar, first, follow));
        }
        document.heading("Item sets");
        if !self.in_full {
            document.paragraph(
                "There are many states, so each shows its kernel alone. `--steps` shows every item and lookahead.",
            );
        }
        document.push(self.items_table()).push(lr_graph(grammar, table));
        document
            .heading(format!("{title} table"))
            .push(lr_grid(grammar, table))
            .paragraph(self.verdict());
        if self.open > 0 {
            document
                .heading("Conflicts")
                .push(conflicts::table(grammar, conflicts::all_lr(grammar, table)));
        }
        if self.settled > 0 {
            let list = |actions: &[Action]| {
                actions.iter().map(Action::to_string).collect::<Vec<_>>().join(", ")
            };
            let row = move |LrConflict { state, terminal, cell, .. }| {
                [
                    format!("ACTION[{state}, {}]", grammar.name(terminal)),
                    cell.choice().map_or("error".into(), |kept| kept.to_string()),
                    list(&cell.overruled),
                ]
            };
            let settled = table.conflicts(grammar).filter(|conflict| !conflict.is_open());
            document
                .heading("Settled by precedence")
                .push(Table::new(&["Cell", "Keeps", "Drops"], settled.map(row)));
        }
        document
    }

    fn items_table(&self) -> Table<'_> {
        let rows = self.item_sets().enumerate().flat_map(move |(state, items)| {
            let mut gotos: std::collections::BTreeMap<Symbol, usize> =
                live_transitions(self.grammar, self.table, state).collect();
            let merges = self.merged.as_ref().map(|merged| {
                merged[state].iter().map(|state| format!("I{state}")).collect::<Vec<_>>().join(" ")
            });
            let (mut name, mut merges) = (format!("I{state}"), merges);
            items.into_iter().map(move |(text, next)| {
                let goto = next.and_then(|symbol| {
                    Some(format!(
                        "on {} go to I{}",
                        self.grammar.name(symbol),
                        gotos.remove(&symbol)?
                    ))
                });
                Row::from(
                    [std::mem::take(&mut name), text, goto.unwrap_or_default()]
                        .into_iter()
                        .chain(merges.as_mut().map(std::mem::take))
                        .collect::<Vec<_>>(),
                )
            })
        });
        Table::new(
            &["State", "Item", "Transition", "Merges the LR(1) states"]
                [..3 + usize::from(self.merged.is_some())],
            rows,
        )
    }
}

fn operator_precedence(session: &mut Session, loaded: &Loaded) -> Outcome {
    let (grammar, summary) = (loaded.grammar(), session.options.summary);
    let table =
        &session.need(&loaded.source, |diagnostics| PrecedenceTable::new(grammar, diagnostics))?;
    let (count, functions) = (table.conflicts(grammar).count(), table.functions());
    let signs = |a, b| table.between(a, b).into_iter().map(relation_sign).collect::<String>();
    let cycle = match &functions {
        PrecedenceFunctions::Cycle(nodes) => Some(
            nodes
                .iter()
                .map(|&(terminal, is_f)| {
                    format!("{}({})", if is_f { 'f' } else { 'g' }, grammar.name(terminal))
                })
                .collect::<Vec<_>>(),
        ),
        PrecedenceFunctions::Exist(..) => None,
    };
    let json = |object: &mut Object| {
        object.set("conflict_count", count)?;
        if summary {
            return Ok(());
        }
        grammar_json(object, grammar)?;
        by_nonterminal(object, "leading", grammar, |symbol| names(grammar, table.leading(symbol)))?;
        by_nonterminal(object, "trailing", grammar, |symbol| {
            names(grammar, table.trailing(symbol))
        })?;
        let by_terminal = |values: &mut dyn Iterator<Item = serde_json::Value>| {
            grammar
                .lookaheads()
                .map(|terminal| grammar.name(terminal).to_string())
                .zip(values)
                .filter(|(_, value)| *value != "")
                .collect::<serde_json::Map<_, _>>()
        };
        object.object("relations", |object| {
            grammar.lookaheads().try_for_each(|a| {
                object.set(
                    grammar.name(a),
                    by_terminal(&mut grammar.lookaheads().map(|b| signs(a, b).into())),
                )
            })
        })?;
        match &functions {
            PrecedenceFunctions::Exist(f, g) => {
                let [f, g] =
                    [f, g].map(|values| by_terminal(&mut values.iter().map(|&value| value.into())));
                object.set("functions", json!({"f": f, "g": g}))?;
            }
            PrecedenceFunctions::Cycle(_) => {
                object.set("functions", ()).and_then(|()| object.set("cycle", &cycle))?
            }
        }
        let conflict = |(a, b)| json!({"state": grammar.name(a), "symbol": grammar.name(b), "kind": signs(a, b), "example": null});
        object.array("conflicts", table.conflicts(grammar).map(conflict))
    };
    let document = || {
        let verdict = match (count, table.settled()) {
            (_, 0) => verdict(count, "an operator-precedence grammar"),
            (_, settled) => {
                format!("Precedence settles {}, and leaves {count}.", counted(settled, "conflict"))
            }
        };
        if summary {
            return summary_of(loaded, verdict);
        }
        let mut document = loaded.document("The operator-precedence table of", false);
        let sets = |symbol| {
            [
                grammar.name(symbol).into(),
                grammar.show_set(table.leading(symbol), false),
                grammar.show_set(table.trailing(symbol), false),
            ]
        };
        document.heading("LEADING and TRAILING").push(Table::new(
            &["Nonterminal", "LEADING", "TRAILING"],
            grammar.nonterminals().map(sets),
        ));
        document
            .heading("Precedence relations")
            .push(precedence_grid(grammar, table))
            .paragraph(verdict)
            .heading("Precedence functions");
        if let PrecedenceFunctions::Exist(f, g) = &functions {
            let row = |(name, values): (&str, &Vec<usize>)| {
                let mut row = GridRow::new([name.to_string()]);
                values
                    .iter()
                    .enumerate()
                    .for_each(|(column, value)| row.set(column, value.to_string(), false));
                row
            };
            document.push(Grid::new(
                &[""],
                names(grammar, grammar.lookaheads()).into_iter().map(String::from).collect(),
                [("f", f), ("g", g)].map(row),
            ));
        }
        cycle.iter().for_each(|cycle| {
            _ = document.paragraph(format!(
                "There are none, as the graph of the relations has a cycle: {}.",
                cycle.join(" → ")
            ))
        });
        document
    };
    session.answer(json, document)?;
    Ok(Verdict::Answered)
}
