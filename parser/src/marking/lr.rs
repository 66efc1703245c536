//! LR tables, in the student's own numbering of the states.

use super::matching::{Entry, Pairing, Row, pair_states};
use super::{Marking, Mistake, ll1, sheet, unreadable};
use crate::{Action, First, Follow, Grammar, Item, LrMethod, LrTable, Reading, Symbol};
use complab_source::{Code, Diagnostic, Diagnostics, Limit, excerpt, joined};
use logos::Logos;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// An LR table as a student wrote it.
#[derive(Clone, Debug)]
pub struct LrAnswer {
    rows: Vec<Row>,
    /// The names of the rows, and then of the states that are only named in cells.
    names: Vec<u32>,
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
    let mut table =
        sheet::by_symbol(grammar, text, &|name| state_named(name).is_some(), diagnostics)?;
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
        let mark = |method| Ok(self.mark(&reading.grammar, &reading.lr_table(method, max_states)?));
        let (mut nearest, mut best) = (LrMethod::Slr, mark(LrMethod::Slr)?);
        for method in [LrMethod::Lr0, LrMethod::Lalr, LrMethod::Clr] {
            if best.mistakes.is_empty() {
                break;
            }
            let marking = mark(method)?;
            if marking.mistakes.len() < best.mistakes.len() {
                (nearest, best) = (method, marking);
            }
        }
        Ok((nearest, best))
    }
    /// The place of the state that the student calls `name`.
    fn number(&mut self, numbers: &mut FxHashMap<usize, usize>, name: usize) -> usize {
        *numbers.entry(name).or_insert_with(|| {
            self.names.push(name as u32);
            self.names.len() - 1
        })
    }

    /// Marks the answer as an attempt at `table`.
    pub fn mark(&self, grammar: &Grammar, table: &LrTable) -> Marking {
        let mut best = self.counted_from(1).compare(grammar, table);
        // Numbering the productions from another start is one slip, however many cells it shows in.
        for first in [0, 2] {
            if best.mistakes.len() < 2 {
                break;
            }
            let mut marking = self.counted_from(first).compare(grammar, table);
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

    fn compare(&self, grammar: &Grammar, table: &LrTable) -> Marking {
        let ours = rows_of(grammar, table);
        let marker = Marker {
            grammar,
            table,
            answer: self,
            pairing: pair_states(&ours, &self.rows),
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
                marking.mistakes.push(marker.cell_mistake(
                    (state, row),
                    symbol,
                    &items,
                    &expected,
                    &given,
                ));
            }
        }
        for state in (0..ours.len()).filter(|&state| marker.pairing.theirs[state].is_none()) {
            marking.tally.missing += ours[state].len();
            let mut reason = format!("no row is the state of {}", marker.kernel(state));
            if table.method() == LrMethod::Clr
                && let Some((_, lookaheads)) = item_sets(state).into_iter().next()
            {
                reason += &format!(" with the lookaheads {}", grammar.show_set(lookaheads, false));
            }
            marking.mistakes.push(Mistake {
                place: "a missing state".into(),
                expected: marker.kernel(state),
                given: String::new(),
                reason,
            });
        }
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
