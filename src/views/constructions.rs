//! The working of the subset construction and of minimisation.

use super::automata::{DEAD, Names, View, set};
use complab_lexer::{Dfa, Minimal, Nfa, Split, State, Subsets, Symbol, minimise_observed};
use complab_report::{Mark, Panel, Row, Stepper, Table, Tone};
use std::rc::Rc;

fn marks(panel: usize, states: &[State], tone: Tone) -> impl Iterator<Item = Mark> {
    states.iter().map(move |state| Mark::Node(panel, state.index(), tone))
}

/// With more symbols than this, the steps leave out the moves that lead nowhere.
const FEW_SYMBOLS: usize = 6;

/// A line for the start state, and one for each state and symbol.
pub fn subset_steps<'a>(
    nfa: &'a Nfa,
    subsets: &'a Subsets,
    nfa_name: Names<'a>,
    name: Names<'a>,
    with_pictures: bool,
) -> Stepper<'a> {
    let dfa = subsets.dfa();
    let shows_all = dfa.alphabet().symbols().len() <= FEW_SYMBOLS;
    let symbols = move |state| {
        dfa.alphabet()
            .symbols()
            .filter(move |&symbol| shows_all || dfa.next(state, symbol).is_some())
    };
    let first = subsets.members(nfa, Dfa::START);
    let opening = Row::from([
        "start".into(),
        String::new(),
        set(&[nfa.start()], nfa_name),
        set(&first, nfa_name),
        format!("{} (new)", name(Dfa::START)),
    ]);
    let opening = opening.marking(
        marks(0, &first, Tone::Third)
            .chain(marks(0, &[nfa.start()], Tone::Main))
            .chain(marks(1, &[Dfa::START], Tone::Main))
            .collect(),
    );

    let mut newest = Dfa::START;
    let moves = dfa.states().flat_map(move |state| {
        let members = Rc::new(subsets.members(nfa, state));
        symbols(state).map(move |symbol| (state, members.clone(), symbol))
    });
    let rows = moves.map(move |(state, members, symbol)| {
        let (moved, target) = (nfa.step(&members, symbol), dfa.next(state, symbol));
        let closure = nfa.closure(&moved);
        let is_new = target.is_some_and(|target| target > newest);
        newest = newest.max(target.unwrap_or(newest));
        let result = target.map_or(DEAD.into(), name) + if is_new { " (new)" } else { "" };
        let cells = [
            name(state),
            dfa.alphabet().set(symbol).to_string(),
            set(&moved, nfa_name),
            set(&closure, nfa_name),
            result,
        ];
        let in_nfa = marks(0, &members, Tone::Second)
            .chain(marks(0, &closure, Tone::Third))
            .chain(marks(0, &moved, Tone::Main));
        let in_dfa = target.into_iter().flat_map(|to| {
            [Mark::Node(1, to.index(), Tone::Main), Mark::Edge(1, state.index(), to.index())]
        });
        Row::from(cells).marking(
            in_nfa.chain([Mark::Node(1, state.index(), Tone::Second)]).chain(in_dfa).collect(),
        )
    });
    let steps = Table::new(
        &["T", "a", "move(T, a)", "ε-closure(move(T, a))", "Dtran[T, a]"],
        [opening].into_iter().chain(rows),
    );
    if !with_pictures {
        return Stepper::new(steps, Vec::new(), Vec::new());
    }

    let order: Rc<Vec<(State, Symbol)>> = Rc::new(
        dfa.states().flat_map(|state| symbols(state).map(move |symbol| (state, symbol))).collect(),
    );
    let mut born = vec![0; dfa.states().len()];
    for (step, &(state, symbol)) in order.iter().enumerate().rev() {
        dfa.next(state, symbol)
            .filter(|&target| target != Dfa::START)
            .into_iter()
            .for_each(|target| born[target.index()] = step + 1);
    }
    let edge_step = move |from: usize, symbol| {
        1 + order.partition_point(|&(state, other)| (state.index(), Some(other)) < (from, symbol))
    };
    let growing = View::dfa(dfa, name, false).growing_graph(
        "dfa",
        |_| None,
        move |state| born[state],
        edge_step,
    );
    let panels = vec![
        Panel::beside("NFA", View::nfa(nfa, nfa_name).graph("nfa", |_| None)),
        Panel::beside("DFA", growing),
    ];
    Stepper::new(steps, Vec::new(), panels)
}

/// A group of states is named in full up to this size.
const LARGEST_NAMED: usize = 64;

/// Some states: all of them in order, or a few and their number.
struct Group {
    states: Vec<State>,
    size: usize,
}

impl Group {
    fn of(states: &[State]) -> Group {
        let mut kept =
            states[..if states.len() > LARGEST_NAMED { 4 } else { states.len() }].to_vec();
        kept.sort_unstable();
        Group { states: kept, size: states.len() }
    }

    fn show(&self, name: Names) -> String {
        let named = set(&self.states, name);
        if self.size == self.states.len() {
            named
        } else {
            format!("{}, … {} in all}}", named.trim_end_matches('}'), self.size)
        }
    }
}

/// Minimisation, with a record of its splits: the symbol, the splitter, and the halves inside and
/// outside.
pub struct Minimisation {
    pub minimal: Minimal,
    splits: Vec<(Symbol, [Group; 3])>,
}

impl Minimisation {
    pub fn new(dfa: &Dfa, record: bool) -> Minimisation {
        let mut splits = Vec::new();
        let minimal =
            minimise_observed(dfa, |Split { symbol, splitter, inside, outside, .. }| {
                splits.extend(record.then(|| (symbol, [splitter, inside, outside].map(Group::of))));
            });
        Minimisation { minimal, splits }
    }

    pub fn steps<'a>(&'a self, dfa: &'a Dfa, name: Names<'a>) -> Stepper<'a> {
        let mut live: Vec<State> = self
            .minimal
            .dfa()
            .states()
            .flat_map(|state| self.minimal.merged(state))
            .copied()
            .collect();
        live.sort_unstable();
        let dead: Vec<State> =
            dfa.states().filter(|state| live.binary_search(state).is_err()).collect();
        let (accepting, others): (Vec<State>, Vec<State>) =
            live.iter().partition(|&&state| dfa.accepts(state).is_some());
        let is_small = dfa.states().len() <= LARGEST_NAMED;
        let mut partition: Vec<Group> = [&others, &accepting]
            .into_iter()
            .filter(|group| !group.is_empty())
            .map(|group| Group::of(group))
            .collect();
        let show = move |partition: &[Group]| {
            partition.iter().map(|group| group.show(name)).collect::<Vec<_>>().join(" ")
        };

        let dropped = if dead.is_empty() {
            String::new()
        } else {
            format!("; {} can never accept", Group::of(&dead).show(name))
        };
        let opening = Row::from([
            String::new(),
            format!("accepting states apart from the others{dropped}"),
            show(&partition),
        ]);
        let opening = opening.marking(
            marks(0, &accepting, Tone::Main).chain(marks(0, &others, Tone::Second)).collect(),
        );
        let rows = self.splits.iter().map(move |(symbol, [splitter, inside, outside])| {
            if let Some(place) = partition
                .iter()
                .position(|group| is_small && group.states.contains(&inside.states[0]))
            {
                partition
                    .splice(place..=place, [inside, outside].map(|half| Group::of(&half.states)));
                partition.sort_by_key(|group| group.states[0]);
            }
            let verb = |group: &Group, plural: &'static str, singular| {
                if group.size == 1 { singular } else { plural }
            };
            let (goes, does) = (verb(inside, "go", "goes"), verb(outside, "do", "does"));
            let reason = format!(
                "{} {goes} into {}, and {} {does} not",
                inside.show(name),
                splitter.show(name),
                outside.show(name)
            );
            let cells = [
                dfa.alphabet().set(*symbol).to_string(),
                reason,
                if is_small { show(&partition) } else { String::new() },
            ];
            let edges = inside.states.iter().filter_map(|&state| {
                Some(Mark::Edge(0, state.index(), dfa.next(state, *symbol)?.index()))
            });
            let nodes = marks(0, &splitter.states, Tone::Third)
                .chain(marks(0, &outside.states, Tone::Second))
                .chain(marks(0, &inside.states, Tone::Main));
            Row::from(cells).marking(nodes.chain(edges).collect())
        });
        let steps = Table::new(&["On", "Split", "Partition"], [opening].into_iter().chain(rows));
        Stepper::new(
            steps,
            Vec::new(),
            vec![Panel::beside("DFA", View::dfa(dfa, name, false).graph("dfa", |_| None))],
        )
    }
}
