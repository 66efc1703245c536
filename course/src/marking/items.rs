//! The canonical collection of LR(0) or LR(1) items, in any order and with any numbers (Dragon
//! book, sections 4.6.2 and 4.7.2).

use super::item_lines::{self, Collection, ItemSet, WrittenSet};
use super::{Marks, mistake};
use complab_parser::{First, Grammar, Item, LrMethod, LrTable, Production, Reading, Symbol};
use complab_source::{Diagnostics, Limit, joined};
use std::collections::{BTreeMap, BTreeSet};

/// The sets as a student wrote them.
pub struct Answer(Collection);

/// The most pairs of sets that are compared to find which is which.
const MOST_PAIRS: usize = 4_000_000;

impl Answer {
    /// Reads sets such as `I0: S' -> .S`.
    pub fn read(grammar: &Grammar, text: &str, diagnostics: &mut Diagnostics) -> Option<Answer> {
        let mut collection = item_lines::read(grammar, text, diagnostics)?;
        // A set that is reached again is often written out again.
        let mut seen = BTreeSet::new();
        collection
            .sets
            .retain(|set| seen.insert((set.number, set.items.clone(), set.strangers.clone())));
        let named = BTreeSet::from_iter(
            collection.sets.iter().filter(|set| set.number.is_some()).map(|set| set.items.clone()),
        );
        collection.sets.retain(|set| set.number.is_some() || !named.contains(&set.items));
        Some(Answer(collection))
    }

    /// Marks the sets as those of `method`, or else of the method that they are nearest to. A unit
    /// is a set.
    pub fn mark(
        &self,
        reading: &Reading,
        method: Option<LrMethod>,
        max_states: usize,
    ) -> Result<(LrMethod, Marks), Limit> {
        let mark = |method| {
            let table = reading.lr_table(method, max_states)?;
            Ok((method, Marker::new(&reading.grammar, &table, &self.0).mark()))
        };
        if let Some(method) = method {
            return mark(method);
        }
        let mut all_lookaheads = self.0.sets.iter().flat_map(|set| set.items.values());
        if all_lookaheads.all(BTreeSet::is_empty) {
            return mark(LrMethod::Lr0);
        }
        let (canonical, merged) = (mark(LrMethod::Clr)?, mark(LrMethod::Lalr)?);
        Ok(
            if merged.1.mistakes.len() < canonical.1.mistakes.len()
                || merged.1.tally.score() == 1.0 && canonical.1.tally.missing > 0
            {
                merged
            } else {
                canonical
            },
        )
    }
}

fn is_kernel(item: &Item) -> bool {
    item.dot > 0 || item.production == Production::AUGMENTED
}

/// How much two sets have in common. Sets with no kernel item in common have nothing.
fn likeness(ours: &ItemSet, theirs: &ItemSet) -> Option<i64> {
    let (mut likeness, mut shares_kernel) = (0, false);
    for item in BTreeSet::from_iter(ours.keys().chain(theirs.keys())) {
        let weight = if is_kernel(item) { 100 } else { 1 };
        match (ours.get(item), theirs.get(item)) {
            (Some(a), Some(b)) => {
                shares_kernel |= is_kernel(item);
                likeness += weight * (10 - a.symmetric_difference(b).count().min(9) as i64);
            }
            _ => likeness -= weight * 10,
        }
    }
    shares_kernel.then_some(likeness)
}

struct Marker<'a> {
    grammar: &'a Grammar,
    first: First,
    table: &'a LrTable,
    has_lookaheads: bool,
    ours: Vec<ItemSet>,
    answer: &'a Collection,
    /// For each of the student's sets, the state that it is.
    state_of: Vec<Option<usize>>,
    /// For each state, the student's set.
    set_of: Vec<Option<usize>>,
    /// The student's sets that have the same items, in order.
    twins: BTreeMap<&'a ItemSet, Vec<usize>>,
}

impl<'a> Marker<'a> {
    fn new(grammar: &'a Grammar, table: &'a LrTable, answer: &'a Collection) -> Marker<'a> {
        let has_lookaheads = matches!(table.method(), LrMethod::Lalr | LrMethod::Clr);
        let mut item_sets = table.item_sets(grammar);
        let mut ours = Vec::new();
        for state in 0..table.automaton().state_count() {
            let items = item_sets(state).into_iter();
            ours.push(
                items
                    .map(|(item, all)| (item, all.into_iter().filter(|_| has_lookaheads).collect()))
                    .collect(),
            );
        }
        let (state_of, set_of) = (vec![None; answer.sets.len()], vec![None; ours.len()]);
        let mut twins: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (set, written) in answer.sets.iter().enumerate() {
            twins.entry(&written.items).or_default().push(set);
        }
        let mut marker = Marker {
            grammar,
            first: First::new(grammar),
            table,
            has_lookaheads,
            ours,
            answer,
            state_of,
            set_of,
            twins,
        };
        marker.pair_sets();
        marker
    }

    fn pair(&mut self, state: usize, set: usize) {
        if self.set_of[state].is_none() && self.state_of[set].is_none() {
            (self.set_of[state], self.state_of[set]) = (Some(set), Some(state));
        }
    }

    /// The state that a set must be, by the first GOTO that the student gives for it.
    fn reached_by_goto(&self, written: &WrittenSet) -> Option<usize> {
        let &(from, symbol, _) =
            self.answer.gotos.iter().find(|goto| Some(goto.2) == written.number)?;
        let source = self.answer.sets.iter().position(|set| set.number == Some(from))?;
        self.table.automaton().goto(self.state_of[source]?, symbol)
    }

    /// Right sets find their states first, and then the others, the likest first.
    fn pair_sets(&mut self) {
        let answer = self.answer;
        let by_items = BTreeMap::from_iter(self.ours.iter().cloned().zip(0..));
        for (set, written) in answer.sets.iter().enumerate() {
            let Some(&state) = by_items.get(&written.items) else { continue };
            // A slip may turn a set into a copy of another. Its GOTO then tells which one it is.
            let has_twin = self.twins[&written.items].last() != Some(&set);
            if self.set_of[state].is_none()
                && (!has_twin || self.reached_by_goto(written).is_none_or(|own| own == state))
            {
                self.pair(state, set);
            }
        }
        let states =
            Vec::from_iter((0..self.ours.len()).filter(|&state| self.set_of[state].is_none()));
        let sets = (0..answer.sets.len()).filter(|&set| self.state_of[set].is_none());
        let mut pairs = Vec::new();
        for set in sets.take(MOST_PAIRS / states.len().max(1)) {
            for &state in &states {
                pairs.extend(
                    likeness(&self.ours[state], &answer.sets[set].items)
                        .map(|it| (-it, state, set)),
                );
            }
        }
        pairs.sort_unstable();
        for (_, state, set) in pairs {
            self.pair(state, set);
        }
    }

    fn name(&self, set: usize) -> String {
        match self.answer.sets[set].number {
            Some(number) => format!("I{number}"),
            None => format!("set {}", set + 1),
        }
    }

    fn show(&self, item: Item, lookaheads: &BTreeSet<Symbol>) -> String {
        let names = Vec::from_iter(lookaheads.iter().map(|&terminal| self.grammar.name(terminal)));
        let comma = if names.is_empty() { "" } else { ", " };
        format!("{}{comma}{}", item.show(self.grammar), names.join("/"))
    }

    fn show_all(&self, items: &ItemSet, is_wanted: impl Fn(&Item) -> bool) -> String {
        let wanted = items.iter().filter(|(item, _)| is_wanted(item)).take(20);
        Vec::from_iter(wanted.map(|(&item, lookaheads)| self.show(item, lookaheads))).join("; ")
    }

    /// The kernel of GOTO(set, symbol).
    fn moved(&self, set: &ItemSet, symbol: Symbol) -> ItemSet {
        let before = set.iter().filter(|(item, _)| item.next(self.grammar) == Some(symbol));
        before
            .map(|(item, lookaheads)| (Item { dot: item.dot + 1, ..*item }, lookaheads.clone()))
            .collect()
    }

    /// The lookaheads that `item` gives to the productions of the nonterminal after its dot.
    fn passed_on(&self, item: Item, lookaheads: &BTreeSet<Symbol>) -> BTreeSet<Symbol> {
        let rest = &self.grammar.body(item.production)[item.dot + 1..];
        let starts = |&terminal: &Symbol| self.has_lookaheads && self.first.starts(rest, terminal);
        let mut passed = BTreeSet::from_iter(self.grammar.terminals().filter(starts));
        if self.first.nullable().all(rest) {
            passed.extend(lookaheads);
        }
        passed
    }

    fn closure(&self, mut set: ItemSet) -> ItemSet {
        let mut pending = Vec::from_iter(set.keys().copied());
        while let Some(item) = pending.pop() {
            let Some(next) =
                item.next(self.grammar).filter(|&next| !self.grammar.is_terminal(next))
            else {
                continue;
            };
            let passed = self.passed_on(item, &set[&item]);
            for &production in self.grammar.alternatives(next) {
                let added = Item { production, dot: 0 };
                if !set.get(&added).is_some_and(|own| own.is_superset(&passed)) {
                    set.entry(added).or_default().extend(&passed);
                    pending.push(added);
                }
            }
        }
        set
    }

    fn is_right(&self, set: usize) -> bool {
        let written = &self.answer.sets[set];
        written.strangers.is_empty()
            && self.state_of[set].is_some_and(|state| self.ours[state] == written.items)
    }

    /// For each set, whether it is wrong only because GOTO was taken from a wrong set before it.
    fn follow_from_slips(&self) -> Vec<bool> {
        // An answer with more wrong sets than this is no slip.
        const MOST: usize = 50;
        let sets = &self.answer.sets;
        let wrong = Vec::from_iter((0..sets.len()).filter(|&set| !self.is_right(set)).take(MOST));
        let mut follows = vec![false; sets.len()];
        for (place, &from) in wrong.iter().enumerate() {
            for symbol in BTreeSet::from_iter(
                sets[from].items.keys().filter_map(|item| item.next(self.grammar)),
            ) {
                let target = self.closure(self.moved(&sets[from].items, symbol));
                for &later in &wrong[place + 1..] {
                    follows[later] |=
                        sets[later].items == target && sets[later].strangers.is_empty();
                }
            }
        }
        follows
    }

    fn mark(&self) -> Marks {
        let mut marks = Marks::default();
        marks.tally.total = self.ours.len();
        for (set, follows) in self.follow_from_slips().into_iter().enumerate() {
            if self.is_right(set) {
                continue;
            }
            let mistake = self.wrong_set(set, &self.answer.sets[set]);
            if follows {
                marks.excuse(mistake);
            } else {
                marks.charge(mistake);
            }
        }
        self.mark_gotos(&mut marks);

        // A set that is none of the states stands for one that is missing, and has been paid for.
        let strays = self.state_of.iter().filter(|state| state.is_none()).count();
        for state in (0..self.ours.len()).filter(|&state| self.set_of[state].is_none()) {
            marks
                .left_out
                .push(format!("the set of {}", self.show_all(&self.ours[state], is_kernel)));
        }
        marks.tally.missing = marks.left_out.len().saturating_sub(strays);
        marks
    }

    fn wrong_set(&self, set: usize, written: &WrittenSet) -> complab_parser::Mistake {
        let theirs = &written.items;
        let mut reasons = Vec::from_iter(
            written.strangers.iter().map(|it| format!("{it} is not an item of any production")),
        );
        let Some(state) = self.state_of[set] else {
            let twin =
                Some(self.twins[theirs][0]).filter(|&first| first < set && !theirs.is_empty());
            reasons.push(match twin {
                Some(other) => format!(
                    "this is {} again, and a set that comes again keeps its name",
                    self.name(other)
                ),
                None => "no GOTO leads to a set with this kernel".into(),
            });
            return mistake(
                self.name(set),
                self.show_all(theirs, is_kernel),
                "",
                reasons.join(". "),
            );
        };
        let ours = &self.ours[state];
        let differs = |item: &Item| ours.get(item) != theirs.get(item);
        for &item in BTreeSet::from_iter(ours.keys().chain(theirs.keys())) {
            let reason =
                if differs(&item) { self.reason(state, item, theirs.get(&item)) } else { continue };
            if !reasons.contains(&reason) && reasons.len() < 5 {
                reasons.push(reason);
            }
        }
        let given =
            [vec![self.show_all(theirs, differs)], written.strangers.clone()].concat().join("; ");
        mistake(
            self.name(set),
            given.trim_start_matches("; "),
            self.show_all(ours, differs),
            reasons.join(". "),
        )
    }

    /// The student's set from which GOTO leads to `state`, with the symbol.
    fn origin(&self, state: usize) -> String {
        let automaton = self.table.automaton();
        for from in 0..self.ours.len() {
            let way = automaton.transitions(from).find(|&(_, target)| target == state);
            if let (Some((symbol, _)), Some(set)) = (way, self.set_of[from]) {
                return format!("GOTO({}, {})", self.name(set), self.grammar.name(symbol));
            }
        }
        "GOTO".into()
    }

    fn reason(&self, state: usize, item: Item, given: Option<&BTreeSet<Symbol>>) -> String {
        let (grammar, ours) = (self.grammar, &self.ours[state]);
        let (shown, head) = (item.show(grammar), grammar.head(item.production));
        let causes = Vec::from_iter(ours.keys().filter(|cause| cause.next(grammar) == Some(head)));
        let causes = joined(causes.iter().take(3).map(|cause| cause.show(grammar)), "and");
        let head = grammar.name(head);
        match (ours.contains_key(&item), given.is_some(), is_kernel(&item)) {
            (true, false, false) => format!(
                "the dot is before {head} in {causes}, so the closure has each production of {head}"
            ),
            (true, false, true) if item.dot == 0 => format!("the first set starts from {shown}"),
            (true, false, true) => format!(
                "{} moves the dot in every item that allows it, which gives {shown}",
                self.origin(state)
            ),
            (false, _, false) => format!(
                "no item here has the dot before {head}, so the closure has no production of {head}"
            ),
            (false, _, true) => format!("{} does not give {shown}", self.origin(state)),
            _ if !self.has_lookaheads => "an LR(0) item has no lookahead".into(),
            (_, _, true) if item.dot == 0 => format!("the lookahead of {shown} is $"),
            (_, _, true) => format!(
                "{shown} keeps the lookaheads that it had before {} moved its dot",
                self.origin(state)
            ),
            (_, _, false) => format!(
                "the productions of {head} get FIRST of what follows {head} in {causes}, and the lookaheads of that item only if all of that can vanish"
            ),
        }
    }

    fn mark_gotos(&self, marks: &mut Marks) {
        let by_number = BTreeMap::from_iter(
            self.answer.sets.iter().zip(0..).filter_map(|(set, at)| Some((set.number?, at))),
        );
        let state = |number| by_number.get(&number).and_then(|&set: &usize| self.state_of[set]);
        for &(from, symbol, to) in BTreeSet::from_iter(&self.answer.gotos) {
            let (Some(source), Some(given)) = (state(from), state(to)) else { continue };
            let target = self.table.automaton().goto(source, symbol);
            if target == Some(given) || !self.is_right(by_number[&from]) {
                continue;
            }
            let name = self.grammar.name(symbol);
            let reason = match target {
                Some(target) => format!(
                    "moving the dot over {name} gives {}",
                    self.show_all(&self.ours[target], is_kernel)
                ),
                None => format!("no item of I{from} has the dot before {name}"),
            };
            let expected = target.and_then(|target| self.set_of[target]).map(|set| self.name(set));
            marks.charge(mistake(
                format!("GOTO(I{from}, {name})"),
                format!("I{to}"),
                expected.unwrap_or_default(),
                reason,
            ));
        }
    }
}
