//! Whether a grammar, as written, is LL(1), LR(0), SLR(1), LALR(1) and LR(1).

use super::conflicts::{self, show_action};
use super::tables::method_name;
use crate::json::Object;
use complab_parser::{Grammar, LlTable, LrMethod, LrTable, Useless};
use complab_report::Table;
use complab_source::joined;
use std::io;

#[derive(Clone)]
struct Class {
    /// `None` if a limit kept it from being decided.
    holds: Option<bool>,
    reason: String,
    /// Whether declared precedence settles every conflict.
    is_settled: bool,
}

pub struct Classes {
    ll1: Class,
    lr: Vec<Class>,
}

/// Below this many LR(0) states the canonical table is built even if its verdict is known, to cite
/// its own states.
const FEW_STATES: usize = 300;

impl Classes {
    pub fn new(grammar: &Grammar, ll: &LlTable, useless: &Useless, max_states: usize) -> Classes {
        let yes = Class { holds: Some(true), reason: String::new(), is_settled: false };
        let ll1 = ll.conflicts(grammar).next().map_or(yes.clone(), |conflict| {
            let cell = conflicts::of_ll(grammar, ll, &conflict, None).cell;
            let productions = joined(
                conflict.productions.iter().take(3).map(|&production| grammar.show(production)),
                "and",
            );
            Class {
                holds: Some(false),
                reason: format!("{cell} has {productions} ({})", conflict.kind),
                is_settled: false,
            }
        });

        let mut lr: Vec<Class> = Vec::new();
        let mut inherited = None;
        for method in LrMethod::ALL {
            // Each method is at least as strong as the one before.
            if let Some(known) =
                inherited.clone().or(lr.last().cloned().filter(|last| last.holds != Some(false)))
            {
                lr.push(known);
                continue;
            }
            let table = match LrTable::new(grammar, method, max_states) {
                Ok(table) => table,
                Err(limit) => {
                    lr.push(Class {
                        holds: None,
                        reason: format!("{limit}; `{} N` raises it", limit.flag),
                        is_settled: false,
                    });
                    continue;
                }
            };
            let class = table.conflicts(grammar).next().map_or(yes.clone(), |conflict| {
                let actions = conflict
                    .cell
                    .actions
                    .iter()
                    .chain(&conflict.cell.overruled)
                    .take(3)
                    .map(|&action| show_action(grammar, &table, action));
                let reason = format!(
                    "state {}, on {}: {}",
                    conflict.state,
                    grammar.name(conflict.terminal),
                    actions.collect::<Vec<_>>().join("; or ")
                );
                Class {
                    holds: Some(false),
                    reason,
                    is_settled: table.conflicts(grammar).all(|conflict| !conflict.is_open()),
                }
            });
            // Merging states makes no shift/reduce conflict, so one of LALR's is one of LR(1)'s
            // too.
            let is_costly = method == LrMethod::Lalr
                && useless.unproductive.is_empty()
                && table.automaton().state_count() > FEW_STATES;
            if let Some(conflict) = table
                .conflicts(grammar)
                .take_while(|_| is_costly)
                .find(|conflict| conflict.kind() == "shift/reduce")
            {
                let reason = format!(
                    "the shift/reduce conflict of LALR state {} on {} is in a canonical state too",
                    conflict.state,
                    grammar.name(conflict.terminal)
                );
                inherited = Some(Class { reason, ..class.clone() });
            }
            lr.push(class);
        }
        Classes { ll1, lr }
    }

    pub fn is_lr1(&self) -> bool {
        self.lr[LrMethod::Clr as usize].holds == Some(true)
    }

    /// Each class with its key and its title.
    fn all(&self) -> impl Iterator<Item = (&'static str, &'static str, &Class)> {
        let lr = LrMethod::ALL
            .into_iter()
            .zip(&self.lr)
            .map(|(method, class)| (method_name(method), method.title(), class));
        [("ll1", "LL(1)", &self.ll1)].into_iter().chain(lr)
    }

    pub fn json(&self, object: &mut Object) -> io::Result<()> {
        object.object("classes", |object| {
            self.all().try_for_each(|(key, _, class)| object.set(key, class.holds))
        })?;
        let mut doubted = self.all().filter(|(.., class)| class.holds != Some(true));
        object.object("class_reasons", |object| {
            doubted.try_for_each(|(key, _, class)| object.set(key, &class.reason))
        })?;
        object.array(
            "settled_by_precedence",
            self.all().filter(|(.., class)| class.is_settled).map(|(key, ..)| key),
        )
    }

    pub fn table(&self, with_reasons: bool) -> Table<'_> {
        let row = move |(_, title, class): (_, &str, &Class)| {
            let verdict = class.holds.map_or("undecided", |holds| {
                if holds {
                    "yes"
                } else if class.is_settled {
                    "only with its declared precedence"
                } else {
                    "no"
                }
            });
            [
                title.into(),
                verdict.into(),
                if with_reasons { class.reason.clone() } else { String::new() },
            ]
        };
        Table::new(&["", "", ""], self.all().map(row))
    }
}
