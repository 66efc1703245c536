//! The working of minimisation: the first partition, and each split.

use super::automata::{AutomatonView, Names};
use crate::json::Json;
use complab_lexer::{Dfa, Minimal, Split, State, Symbol};
use complab_report::{Mark, Panel, Row, Stepper, Table, Tone};

/// A group of states is named in full up to this size, and so is the partition of a DFA.
const LARGEST_NAMED: usize = 64;

/// Some states: all of them in order, or a few and their number.
#[derive(Clone)]
struct Group {
    states: Vec<State>,
    size: usize,
}

impl Group {
    fn of(states: &[State]) -> Group {
        let kept = if states.len() > LARGEST_NAMED { 4 } else { states.len() };
        let mut named = states[..kept].to_vec();
        named.sort_unstable();
        Group { states: named, size: states.len() }
    }

    fn show(&self, names: &Names) -> String {
        if self.size == self.states.len() {
            return names.set(&self.states);
        }
        format!("{{{}, … {} in all}}", names.list(&self.states).join(", "), self.size)
    }

    fn json(&self, json: &mut Json, names: &Names) {
        json.set("states", names.list(&self.states));
        json.set("size", self.size);
    }
}

/// A [`Split`], kept to be shown.
pub struct SplitRecord {
    symbol: Symbol,
    splitter: Group,
    inside: Group,
    outside: Group,
}

impl From<Split<'_>> for SplitRecord {
    fn from(split: Split) -> SplitRecord {
        SplitRecord {
            symbol: split.symbol,
            splitter: Group::of(split.splitter),
            inside: Group::of(split.inside),
            outside: Group::of(split.outside),
        }
    }
}

#[derive(Clone, Copy)]
pub struct MinimisationSteps<'a> {
    /// The DFA before minimising, and the names of its states.
    pub dfa: &'a Dfa,
    pub names: &'a Names,
    pub minimal: &'a Minimal,
    pub splits: &'a [SplitRecord],
}

/// The states before the first split.
struct Start {
    dead: Vec<State>,
    accepting: Vec<State>,
    others: Vec<State>,
}

impl Start {
    fn partition(&self) -> Vec<Group> {
        let groups = [&self.others, &self.accepting].into_iter();
        groups.filter(|states| !states.is_empty()).map(|states| Group::of(states)).collect()
    }
}

impl<'a> MinimisationSteps<'a> {
    pub fn json(self, json: &mut Json) {
        let start = self.start();
        let group = |json: &mut Json, group: &Group| group.json(json, self.names);
        json.set("dead", self.names.list(&start.dead));
        json.objects("first_partition", &start.partition(), group);
        json.objects("steps", self.partitions(&start), |json, (split, partition)| {
            json.set("symbol", self.dfa.alphabet().set(split.symbol).to_string());
            json.object("splitter", |json| group(json, &split.splitter));
            json.object("inside", |json| group(json, &split.inside));
            json.object("outside", |json| group(json, &split.outside));
            match partition {
                Some(partition) => json.objects("partition", &partition, group),
                None => json.set_null("partition"),
            }
        });
    }

    pub fn stepper(self) -> Stepper<'a> {
        let start = self.start();
        let splits =
            self.partitions(&start).map(move |(split, partition)| self.split_row(split, partition));
        let rows = [self.first_row(&start)].into_iter().chain(splits);
        let picture = Panel::beside("DFA", AutomatonView::dfa(self.dfa, self.names).graph("dfa"));
        Stepper::new(Table::new(&["On", "Split", "Partition"], rows), Vec::new(), vec![picture])
    }

    fn start(self) -> Start {
        let mut is_live = vec![false; self.dfa.states().len()];
        for state in self.minimal.dfa().states() {
            for member in self.minimal.merged(state) {
                is_live[member.index()] = true;
            }
        }
        let (live, dead): (Vec<State>, Vec<State>) =
            self.dfa.states().partition(|state| is_live[state.index()]);
        let (accepting, others) =
            live.iter().partition(|&&state| self.dfa.accepts(state).is_some());
        Start { dead, accepting, others }
    }

    /// Each split with the partition after it, if the DFA is small enough to name that.
    fn partitions(
        self,
        start: &Start,
    ) -> impl Iterator<Item = (&'a SplitRecord, Option<Vec<Group>>)> + use<'a> {
        let is_small = self.dfa.states().len() <= LARGEST_NAMED;
        let mut partition = start.partition();
        self.splits.iter().map(move |split| {
            if !is_small {
                return (split, None);
            }
            partition.retain(|group| !group.states.contains(&split.inside.states[0]));
            partition.extend([split.inside.clone(), split.outside.clone()]);
            partition.sort_by_key(|group| group.states[0]);
            (split, Some(partition.clone()))
        })
    }

    fn first_row(self, start: &Start) -> Row {
        let mut text = "accepting states apart from the others".to_string();
        if !start.dead.is_empty() {
            text += &format!("; {} can never accept", Group::of(&start.dead).show(self.names));
        }
        let marks = node_marks(&[(&start.accepting, Tone::Main), (&start.others, Tone::Second)]);
        Row::from([String::new(), text, self.show(&start.partition())]).marking(marks)
    }

    fn split_row(self, split: &SplitRecord, partition: Option<Vec<Group>>) -> Row {
        let SplitRecord { symbol, splitter, inside, outside } = split;
        let goes = if inside.size == 1 { "goes" } else { "go" };
        let does = if outside.size == 1 { "does" } else { "do" };
        let reason = format!(
            "{} {goes} into {}, and {} {does} not",
            inside.show(self.names),
            splitter.show(self.names),
            outside.show(self.names)
        );

        let mut marks = node_marks(&[
            (&splitter.states, Tone::Third),
            (&outside.states, Tone::Second),
            (&inside.states, Tone::Main),
        ]);
        for &state in &inside.states {
            if let Some(target) = self.dfa.next(state, *symbol) {
                marks.push(Mark::Edge(0, state.index(), target.index()));
            }
        }
        let label = self.dfa.alphabet().set(*symbol).to_string();
        Row::from([label, reason, self.show(&partition.unwrap_or_default())]).marking(marks)
    }

    fn show(self, partition: &[Group]) -> String {
        let groups: Vec<String> = partition.iter().map(|group| group.show(self.names)).collect();
        groups.join(" ")
    }
}

fn node_marks(groups: &[(&[State], Tone)]) -> Vec<Mark> {
    let mut marks = Vec::new();
    for &(states, tone) in groups {
        marks.extend(states.iter().map(|state| Mark::Node(0, state.index(), tone)));
    }
    marks
}
