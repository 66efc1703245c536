//! `complab table`, for the four LR methods.

use super::{Verdict, title};
use crate::context::Context;
use crate::failure::Outcome;
use crate::loaded::Loaded;
use crate::options::Detail;
use crate::present::{Answer, Out};
use crate::views::grammar::{self, Augmented};
use crate::views::tables::{
    action_names, gotos, live_transitions, lr_graph, lr_grid, named_lr_rows, show_item,
};
use crate::views::{conflicts, sets};
use complab_parser::internal::merged_names;
use complab_parser::{First, Follow, Item, LrMethod, LrTable, Symbol};
use complab_report::Table;
use std::collections::BTreeMap;
use std::ops::Range;

/// With more states than this, item sets show their kernels alone unless `--steps` asks for all.
const MOST_IN_FULL: usize = 400;
/// An LALR table says which canonical states it merges if those are at most this many.
const MOST_MERGED: usize = 20_000;

pub(super) struct Lr {
    loaded: Loaded,
    table: LrTable,
    verdict: Verdict,
    /// For SLR, the sets behind the reductions.
    sets: Option<(First, Follow)>,
    /// For LALR, the canonical states that each state merges.
    merged: Option<Vec<Vec<usize>>>,
    /// For LALR, names such as 36 and 47. There are none if no states merge.
    book_names: Vec<String>,
    shows_all_items: bool,
    detail: Detail,
}

pub(super) fn build(context: &Context, loaded: Loaded, method: LrMethod) -> Outcome<Lr> {
    let (grammar, detail) = (loaded.grammar(), context.detail);
    let table = loaded.reading.lr_table(method, context.options.max_states)?;
    let state_count = table.automaton().state_count();
    let (mut open, mut settled) = (0, 0);
    let (mut shift_reduce, mut reduce_reduce) = (0, 0);
    for conflict in table.conflicts(grammar) {
        let counts = conflict.counts();
        shift_reduce += counts.0;
        reduce_reduce += counts.1;
        if conflict.is_open() {
            open += 1;
        } else {
            settled += 1;
        }
    }
    let verdict = Verdict {
        method: method.into(),
        state_count: Some(state_count),
        conflict_count: open,
        settled_count: Some(settled),
        bison_counts: Some((shift_reduce, reduce_reduce)),
    };

    let shows_all_items = state_count <= MOST_IN_FULL || detail.steps;
    let (mut sets, mut merged) = (None, None);
    if method == LrMethod::Slr && !detail.summary {
        let first = First::new(grammar);
        let follow = Follow::new(grammar, &first);
        sets = Some((first, follow));
    }
    if method == LrMethod::Lalr
        && shows_all_items
        && !detail.summary
        && let Ok(canonical) = loaded.reading.lr_table(LrMethod::Clr, MOST_MERGED)
    {
        merged = Some(table.automaton().merged_from(canonical.automaton()));
    }
    let book_names = match &merged {
        Some(merged) if merged.iter().any(|parts| parts.len() > 1) => merged_names(merged),
        _ => Vec::new(),
    };
    Ok(Lr { loaded, table, verdict, sets, merged, book_names, shows_all_items, detail })
}

impl Answer for Lr {
    fn title(&self) -> String {
        title(&self.loaded, self.table.method().title(), self.detail)
    }

    fn present<'a>(&'a self, out: &mut Out<'a>) {
        if self.detail.summary {
            self.verdict.present(out, &self.loaded, self.detail);
            return;
        }
        let grammar = self.loaded.grammar();
        grammar::as_read(out, &self.loaded, Augmented::Yes);
        if let Some((first, follow)) = &self.sets {
            sets::first_and_follow(out, grammar, first, follow);
        }
        self.items(out);
        self.cells(out);
        self.verdict.present(out, &self.loaded, self.detail);
        conflicts::of_lr(out, grammar, &self.table, self.sets.as_ref().map(|(_, follow)| follow));
        self.settled_conflicts(out);
        self.with_book_names(out);
    }
}

type ItemSet = Vec<(Item, Vec<Symbol>)>;

impl Lr {
    fn states(&self) -> Range<usize> {
        0..self.table.automaton().state_count()
    }

    /// Each state's items with their lookaheads, or its kernel alone.
    fn item_sets(&self) -> Box<dyn Iterator<Item = ItemSet> + '_> {
        if self.shows_all_items {
            return Box::new(self.states().map(self.table.item_sets(self.loaded.grammar())));
        }
        let kernel =
            |state| self.table.automaton().kernel(state).map(|item| (item, Vec::new())).collect();
        Box::new(self.states().map(kernel))
    }

    fn items<'a>(&'a self, out: &mut Out<'a>) {
        let grammar = self.loaded.grammar();
        match out {
            Out::Json(json) => {
                let as_text = |items: ItemSet| -> Vec<String> {
                    items
                        .iter()
                        .map(|(item, lookaheads)| show_item(grammar, *item, lookaheads))
                        .collect()
                };
                json.set("kernels_only", !self.shows_all_items);
                json.array("items", self.item_sets().map(as_text));
                if let Some(merged) = &self.merged {
                    json.set("merges", merged);
                }
            }
            Out::Document(document) => {
                document.section("items", "Item sets");
                if !self.shows_all_items {
                    document.paragraph(
                        "There are many states, so each shows its kernel alone. \
                         `--steps` shows every item and lookahead.",
                    );
                }
                let mut heads = vec!["State", "Item", "Transition"];
                if self.merged.is_some() {
                    heads.push("Merges the LR(1) states");
                }
                let rows = self
                    .item_sets()
                    .enumerate()
                    .flat_map(|(state, items)| self.item_rows(state, items));
                document.push(Table::new(&heads, rows)).push(lr_graph(
                    grammar,
                    &self.table,
                    &self.book_names,
                ));
            }
        }
    }

    fn item_rows(&self, state: usize, items: ItemSet) -> Vec<Vec<String>> {
        let grammar = self.loaded.grammar();
        // A transition is shown once, beside the first item that has its symbol after the dot.
        let mut unshown: BTreeMap<Symbol, usize> =
            live_transitions(grammar, &self.table, state).into_iter().collect();

        let mut rows = Vec::new();
        for (item, lookaheads) in items {
            let is_first = rows.is_empty();
            let name = if is_first { format!("I{state}") } else { String::new() };
            let mut transition = String::new();
            if let Some(symbol) = item.next(grammar)
                && let Some(target) = unshown.remove(&symbol)
            {
                transition = format!("on {} go to I{target}", grammar.name(symbol));
            }
            let mut row = vec![name, show_item(grammar, item, &lookaheads), transition];
            if let Some(merged) = &self.merged {
                let parts = if is_first { &merged[state][..] } else { &[] };
                let mut words: Vec<String> = parts.iter().map(|part| format!("I{part}")).collect();
                if parts.len() > 1 {
                    words.push(format!("into I{}", self.book_names[state]));
                }
                row.push(words.join(" "));
            }
            rows.push(row);
        }
        rows
    }

    fn cells<'a>(&'a self, out: &mut Out<'a>) {
        let (grammar, table) = (self.loaded.grammar(), &self.table);
        match out {
            Out::Json(json) => {
                json.objects("action", self.states(), |json, state| {
                    for (terminal, cell) in table.row(grammar, state) {
                        if !cell.actions.is_empty() {
                            json.set(grammar.name(terminal), action_names(&cell.actions));
                        }
                    }
                });
                json.objects("goto", self.states(), |json, state| {
                    for (nonterminal, target) in gotos(grammar, table, state) {
                        json.set(grammar.name(nonterminal), target);
                    }
                });
            }
            Out::Document(document) => {
                document
                    .section("table", format!("{} table", table.method().title()))
                    .push(lr_grid(grammar, table));
            }
        }
    }

    /// The LALR table once more, as figure 4.43 has it.
    fn with_book_names<'a>(&'a self, out: &mut Out<'a>) {
        let (Some(merged), false) = (&self.merged, self.book_names.is_empty()) else { return };
        match out {
            Out::Json(json) => json.set("merged_names", &self.book_names),
            Out::Document(document) => {
                let mut states: Vec<usize> = self.states().collect();
                states.sort_by_key(|&state| merged[state].first());
                let name = |state: usize| self.book_names[state].clone();
                document.section("merged-table", "With the names of the LR(1) states").push(
                    named_lr_rows(self.loaded.grammar(), &self.table, states.into_iter(), name),
                );
            }
        }
    }

    fn settled_conflicts<'a>(&'a self, out: &mut Out<'a>) {
        let grammar = self.loaded.grammar();
        let settled = self.table.conflicts(grammar).filter(|conflict| !conflict.is_open());
        match out {
            Out::Json(json) => json.objects("settled", settled, |json, conflict| {
                json.set("state", conflict.state);
                json.set("symbol", grammar.name(conflict.terminal));
                json.set("keeps", conflict.cell.choice().map(|kept| kept.to_string()));
                json.set("drops", action_names(&conflict.cell.overruled));
            }),
            Out::Document(_) if self.verdict.settled_count == Some(0) => {}
            Out::Document(document) => {
                let rows = settled.map(|conflict| {
                    [
                        format!("ACTION[{}, {}]", conflict.state, grammar.name(conflict.terminal)),
                        conflict.cell.choice().map_or("error".into(), |kept| kept.to_string()),
                        action_names(&conflict.cell.overruled).join(", "),
                    ]
                });
                document
                    .section("settled", "Settled by precedence")
                    .push(Table::new(&["Cell", "Keeps", "Drops"], rows));
            }
        }
    }
}
