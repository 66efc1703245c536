//! LR tables, in the student's own numbering of the states.

use super::lr_lines::LrAnswer;
use super::matching::{BUDGET, Entry, GLANCE, Pairing, Row, pair_states};
use super::{Marking, Mistake};
use crate::{Action, First, Follow, Grammar, Item, LrMethod, LrTable, Reading, Symbol};
use complab_source::{Limit, joined};
use std::collections::{BTreeMap, BTreeSet};

fn rows_of(grammar: &Grammar, table: &LrTable) -> Vec<Row> {
    let entry = |&action: &Action| match action {
        Action::Shift(state) => Entry::Shift(state),
        Action::Accept => Entry::Accept,
        Action::Reduce(production) => Entry::Reduce(production.number()),
    };
    let row = |state| {
        let actions = table.row(grammar, state).into_iter().map(|(terminal, cell)| {
            (terminal, cell.actions.iter().map(entry).collect::<BTreeSet<_>>())
        });
        let gotos = table
            .automaton()
            .transitions(state)
            .filter(|&(symbol, _)| !grammar.is_terminal(symbol));
        actions
            .chain(gotos.map(|(symbol, target)| (symbol, [Entry::Goto(target)].into())))
            .filter(|(_, cell)| !cell.is_empty())
            .collect()
    };
    (0..table.automaton().state_count()).map(row).collect()
}

/// The nonterminal that an entry reduces to.
fn head_of(grammar: &Grammar, entry: Entry) -> Option<Symbol> {
    let Entry::Reduce(number) = entry else { return None };
    Some(grammar.head(grammar.production(number)?))
}

/// That of the one reduction by which two cells differ.
fn head_of_slip(
    grammar: &Grammar,
    expected: &BTreeSet<Entry>,
    given: &BTreeSet<Entry>,
) -> Option<Symbol> {
    let mut reductions =
        expected.symmetric_difference(given).filter_map(|&entry| head_of(grammar, entry));
    reductions.next().filter(|_| reductions.next().is_none())
}

struct Marker<'a> {
    grammar: &'a Grammar,
    table: &'a LrTable,
    answer: &'a LrAnswer,
    pairing: Pairing,
    follow: Follow,
}

impl LrAnswer {
    /// Marks the answer against the kind of table that it has the fewest mistakes for. Among
    /// equals, SLR comes first, as the one most often asked for.
    pub fn mark_nearest(
        &self,
        reading: &Reading,
        max_states: usize,
    ) -> Result<(LrMethod, Marking), Limit> {
        // Pairing the states of a wrong table takes long. So a table of the same size is tried first.
        let size = |rows: &[Row]| (rows.len(), rows.iter().flat_map(Row::values).flatten().count());
        for method in [LrMethod::Slr, LrMethod::Lr0, LrMethod::Lalr, LrMethod::Clr] {
            let Ok(table) = reading.lr_table(method, max_states.min(2 * self.rows.len())) else {
                continue;
            };
            if size(&rows_of(&reading.grammar, &table)) == size(&self.rows) {
                let marking = self.mark_within(&reading.grammar, &table, GLANCE);
                if marking.mistakes.is_empty() {
                    return Ok((method, marking));
                }
            }
        }

        let mut nearest: Option<(usize, LrTable)> = None;
        for method in [LrMethod::Slr, LrMethod::Lr0, LrMethod::Lalr, LrMethod::Clr] {
            let table = reading.lr_table(method, max_states)?;
            let marking = self.mark_within(&reading.grammar, &table, GLANCE);
            if marking.mistakes.is_empty() {
                return Ok((method, marking));
            }
            if nearest.as_ref().is_none_or(|(fewest, _)| marking.mistakes.len() < *fewest) {
                nearest = Some((marking.mistakes.len(), table));
            }
        }
        let (_, table) = nearest.expect("there are four methods");
        Ok((table.method(), self.mark(&reading.grammar, &table)))
    }

    /// Marks the answer as an attempt at `table`.
    pub fn mark(&self, grammar: &Grammar, table: &LrTable) -> Marking {
        self.mark_within(grammar, table, BUDGET)
    }

    fn mark_within(&self, grammar: &Grammar, table: &LrTable, budget: usize) -> Marking {
        let mut best = self.counted_from(1).compare(grammar, table, budget);
        // Numbering the productions from another start is one slip, however many cells it shows in.
        for first in [0, 2] {
            if best.mistakes.len() < 2 {
                break;
            }
            let mut marking = self.counted_from(first).compare(grammar, table, GLANCE);
            if 2 * marking.mistakes.len() + 1 < best.mistakes.len() {
                let reason = "the grammar's own productions count from 1, and the added one is 0; \
                     the rest is marked with your numbers put right";
                let (expected, given) = ("from 1".into(), format!("from {first}"));
                marking.mistakes.insert(
                    0,
                    Mistake {
                        place: "production numbers".into(),
                        expected,
                        given,
                        reason: reason.into(),
                    },
                );
                marking.tally.wrong += 1;
                best = marking;
            }
        }
        best
    }

    /// The answer in the course's numbering, if it calls the first production `first`. To reduce by
    /// 0 is to accept.
    fn counted_from(&self, first: usize) -> LrAnswer {
        let renumbered = |entry: &Entry| match *entry {
            Entry::Reduce(number) if number < first => Entry::Accept,
            Entry::Reduce(number) => Entry::Reduce(number + 1 - first),
            other => other,
        };
        let row = |row: &Row| {
            row.iter()
                .map(|(&symbol, cell)| (symbol, cell.iter().map(renumbered).collect()))
                .collect()
        };
        LrAnswer { rows: self.rows.iter().map(row).collect(), names: self.names.clone() }
    }

    fn compare(&self, grammar: &Grammar, table: &LrTable, budget: usize) -> Marking {
        let ours = rows_of(grammar, table);
        let marker = Marker {
            grammar,
            table,
            answer: self,
            pairing: pair_states(&ours, &self.rows, budget),
            follow: Follow::new(grammar, &First::new(grammar)),
        };
        let mut item_sets = table.item_sets(grammar);
        let mut paired: Vec<(usize, usize)> = marker
            .pairing
            .theirs
            .iter()
            .enumerate()
            .filter_map(|(state, row)| Some(((*row)?, state)))
            .collect();
        paired.sort_unstable();
        let mut marking =
            Marking { compared: ours.iter().map(Row::len).sum(), ..Marking::default() };
        marking.tally.total = marking.compared;
        let mut follow_slips = BTreeMap::new();
        // A row too many that a wrong cell leads to is part of that one mistake.
        let mut is_excused = marker.pairing.is_taken.clone();
        for (row, state) in paired {
            let symbols = marker.pairing.differences(&ours[state], &self.rows[row]);
            let items = if symbols.is_empty() { Vec::new() } else { item_sets(state) };
            for symbol in symbols {
                let [expected, given] = [&ours[state], &self.rows[row]]
                    .map(|cells| cells.get(&symbol).cloned().unwrap_or_default());
                let mut pending: Vec<usize> =
                    given.iter().filter_map(|entry| entry.target()).collect();
                while let Some(extra) = pending.pop().filter(|&extra| extra < self.rows.len()) {
                    if !is_excused[extra] {
                        is_excused[extra] = true;
                        pending.extend(
                            self.rows[extra].values().flatten().filter_map(|entry| entry.target()),
                        );
                    }
                }
                marking.tally.wrong += 1;
                if let (LrMethod::Slr, Some(head)) =
                    (table.method(), head_of_slip(grammar, &expected, &given))
                {
                    *follow_slips.entry((head, symbol)).or_insert(0) += 1;
                }
                marking.mistakes.push(marker.cell_mistake(
                    (state, row),
                    symbol,
                    &items,
                    &expected,
                    &given,
                ));
            }
        }
        // A slip in FOLLOW(A) shows in each state that reduces to A.
        for ((head, _), cells) in follow_slips {
            let reduces = |row: &&Row| {
                row.values().flatten().any(|&entry| head_of(grammar, entry) == Some(head))
            };
            if ours.iter().filter(reduces).count() == cells {
                marking.tally.wrong -= cells - 1;
            }
        }
        marker.missing_states(&ours, &mut marking);
        for row in (0..self.rows.len()).filter(|&row| !is_excused[row]) {
            marking.tally.wrong += 1;
            let reason = format!(
                "the {} table has {} states, and this is none of them",
                table.method().title(),
                ours.len()
            );
            marking.mistakes.push(Mistake {
                place: format!("state {}", self.names[row]),
                expected: String::new(),
                given: "a row".into(),
                reason,
            });
        }
        marking
    }
}

impl Marker<'_> {
    fn missing_states(&self, ours: &[Row], marking: &mut Marking) {
        let (grammar, table) = (self.grammar, self.table);
        let mut item_sets = table.item_sets(grammar);
        for state in (0..ours.len()).filter(|&state| self.pairing.theirs[state].is_none()) {
            marking.tally.missing += ours[state].len();
            let mut reason = format!("no row is the state of {}", self.kernel(state));
            if table.method() == LrMethod::Clr
                && let Some((_, lookaheads)) = item_sets(state).into_iter().next()
            {
                reason += &format!(" with the lookaheads {}", grammar.show_set(lookaheads, false));
            }
            marking.mistakes.push(Mistake {
                place: "a missing state".into(),
                expected: self.kernel(state),
                given: String::new(),
                reason,
            });
        }
    }

    fn kernel(&self, state: usize) -> String {
        joined(
            self.table.automaton().kernel(state).take(4).map(|item| item.show(self.grammar)),
            "and",
        )
    }

    fn cell_mistake(
        &self,
        (state, row): (usize, usize),
        symbol: Symbol,
        items: &[(Item, Vec<Symbol>)],
        expected: &BTreeSet<Entry>,
        given: &BTreeSet<Entry>,
    ) -> Mistake {
        let grammar = self.grammar;
        // A state that has no row is given a number that names nothing.
        let in_their_terms = |entry: &Entry| {
            entry.target().map_or(*entry, |target| {
                entry.leading_to(self.pairing.theirs[target].unwrap_or(usize::MAX))
            })
        };
        let wanted: BTreeSet<Entry> = expected.iter().map(in_their_terms).collect();
        let name = |state: usize| self.answer.names.get(state).map_or("?".into(), u32::to_string);
        let show = |cell: &BTreeSet<Entry>| {
            let entry = |entry: &Entry| match *entry {
                Entry::Shift(state) => format!("s{}", name(state)),
                Entry::Goto(state) => name(state),
                Entry::Accept => "acc".into(),
                Entry::Reduce(number) => format!("r{number}"),
            };
            cell.iter().map(entry).collect::<Vec<_>>().join("/")
        };
        let (own, label) = (name(row), grammar.name(symbol));
        let mut reasons: Vec<String> = Vec::new();
        for entry in given.symmetric_difference(&wanted) {
            let (is_missing, target) =
                (wanted.contains(entry), self.table.automaton().goto(state, symbol));
            let overruled = grammar.is_terminal(symbol)
                && !self.table.cell(grammar, state, symbol).overruled.is_empty();
            let reason = match (*entry, target) {
                _ if overruled && !is_missing => {
                    "the declared precedence settles this cell the other way".into()
                }
                (Entry::Goto(_), _) if grammar.is_terminal(symbol) => {
                    "under a terminal, a move to a state is a shift, written with `s`".into()
                }
                (Entry::Shift(_) | Entry::Accept | Entry::Reduce(_), _)
                    if !grammar.is_terminal(symbol) =>
                {
                    "under a nonterminal stands only the number of a state".into()
                }
                (Entry::Shift(_) | Entry::Goto(_), Some(target)) => {
                    let yours = self.pairing.theirs[target]
                        .map_or("which has no row".into(), |row| {
                            format!("your state {}", name(row))
                        });
                    format!(
                        "on {label}, state {own} goes to the state of {}, {yours}",
                        self.kernel(target)
                    )
                }
                (Entry::Shift(_) | Entry::Goto(_), None) => {
                    format!(
                        "no item of state {own} has the dot before {label}; its kernel is {}",
                        self.kernel(state)
                    )
                }
                (Entry::Accept, _) => format!(
                    "`acc` stands only under $, in the state of {}",
                    Item { production: crate::Production::AUGMENTED, dot: 1 }.show(grammar)
                ),
                (Entry::Reduce(number), _) => {
                    self.reduction_reason(&own, number, symbol, items, is_missing)
                }
            };
            if !reasons.contains(&reason) {
                reasons.push(reason);
            }
        }
        let place = format!(
            "{}[{own}, {label}]",
            if grammar.is_terminal(symbol) { "ACTION" } else { "GOTO" }
        );
        Mistake { place, expected: show(&wanted), given: show(given), reason: reasons.join("; ") }
    }

    fn reduction_reason(
        &self,
        state: &str,
        number: usize,
        terminal: Symbol,
        items: &[(Item, Vec<Symbol>)],
        is_missing: bool,
    ) -> String {
        let grammar = self.grammar;
        let Some(production) = grammar.production(number) else {
            return format!("the grammar has no production {number}");
        };
        let complete = Item { production, dot: grammar.body(production).len() };
        let Some((_, lookaheads)) = items.iter().find(|(item, _)| *item == complete) else {
            return format!(
                "state {state} has no item {}, so it cannot reduce by ({number})",
                complete.show(grammar)
            );
        };
        let (head, is_in) =
            (grammar.head(production), if is_missing { "is in" } else { "is not in" });
        let rule = match self.table.method() {
            LrMethod::Lr0 => "LR(0) reduces under every terminal".into(),
            LrMethod::Slr => format!(
                "{} {is_in} FOLLOW({}) = {}",
                grammar.name(terminal),
                grammar.name(head),
                grammar.show_set(self.follow.of(head), false)
            ),
            _ => format!(
                "{} {is_in} its lookaheads {}",
                grammar.name(terminal),
                grammar.show_set(lookaheads.iter().copied(), false)
            ),
        };
        format!(
            "state {state} has the item {}, {} {rule}",
            complete.show(grammar),
            if is_missing { "and" } else { "but" }
        )
    }
}
