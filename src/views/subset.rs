//! The working of the subset construction: a step for the start state, and one for each state and
//! symbol.

use super::automata::{AutomatonView, DEAD, Names};
use crate::json::Json;
use complab_lexer::{Dfa, Nfa, State, Subsets, Symbol};
use complab_report::{Graph, Mark, Panel, Row, Stepper, Table, Tone};
use std::rc::Rc;

/// With more symbols than this, the steps leave out the moves that lead nowhere.
const FEW_SYMBOLS: usize = 6;

/// The places of the two pictures beside the steps.
const NFA_PANEL: usize = 0;
const DFA_PANEL: usize = 1;

#[derive(Clone, Copy)]
pub struct SubsetSteps<'a> {
    pub nfa: &'a Nfa,
    pub subsets: &'a Subsets,
    pub nfa_names: &'a Names,
    pub dfa_names: &'a Names,
}

/// Dtran[T, a] = ε-closure(move(T, a))
struct Step {
    /// T and a. The first step has none.
    from: Option<(State, Symbol)>,
    members: Rc<Vec<State>>,
    moved: Vec<State>,
    closure: Vec<State>,
    /// `None` for the dead state.
    target: Option<State>,
    is_new: bool,
}

impl<'a> SubsetSteps<'a> {
    pub fn json(self, json: &mut Json) {
        json.objects("steps", self.steps(), |json, step| {
            json.set("state", step.from.map(|(t, _)| self.dfa_names.of(t)));
            json.set("symbol", step.from.map(|(_, a)| self.label(a)));
            json.set("move", self.nfa_names.list(&step.moved));
            json.set("closure", self.nfa_names.list(&step.closure));
            json.set("target", step.target.map(|target| self.dfa_names.of(target)));
            json.set("new", step.is_new);
        });
    }

    pub fn stepper(self, with_pictures: bool) -> Stepper<'a> {
        let heads = ["T", "a", "move(T, a)", "ε-closure(move(T, a))", "Dtran[T, a]"];
        let table = Table::new(&heads, self.steps().map(move |step| self.row(&step)));
        let mut panels = Vec::new();
        if with_pictures {
            panels.push(Panel::beside(
                "NFA",
                AutomatonView::nfa(self.nfa, self.nfa_names).graph("nfa"),
            ));
            panels.push(Panel::beside("DFA", self.growing_dfa()));
        }
        Stepper::new(table, Vec::new(), panels)
    }

    fn steps(self) -> impl Iterator<Item = Step> + 'a {
        let (nfa, dfa) = (self.nfa, self.subsets.dfa());
        let first = Step {
            from: None,
            members: Rc::default(),
            moved: vec![nfa.start()],
            closure: self.subsets.members(nfa, Dfa::START),
            target: Some(Dfa::START),
            is_new: true,
        };
        let cells = dfa.states().flat_map(move |t| {
            let members = Rc::new(self.subsets.members(nfa, t));
            self.symbols_of(t).map(move |a| (t, a, members.clone()))
        });
        // States are numbered as they are found, so a new one is greater than all before it.
        let mut newest = Some(Dfa::START);
        let others = cells.map(move |(t, a, members)| {
            let moved = nfa.step(&members, a);
            let target = dfa.next(t, a);
            let is_new = target > newest;
            newest = newest.max(target);
            Step {
                from: Some((t, a)),
                members,
                closure: nfa.closure(&moved),
                moved,
                target,
                is_new,
            }
        });
        [first].into_iter().chain(others)
    }

    /// The symbols that get a step for `state`.
    fn symbols_of(self, state: State) -> impl Iterator<Item = Symbol> + 'a {
        let dfa = self.subsets.dfa();
        let shows_all = dfa.alphabet().symbols().len() <= FEW_SYMBOLS;
        dfa.alphabet()
            .symbols()
            .filter(move |&symbol| shows_all || dfa.next(state, symbol).is_some())
    }

    fn row(self, step: &Step) -> Row {
        let (t, a) = match step.from {
            Some((t, a)) => (self.dfa_names.of(t), self.label(a)),
            None => ("start".into(), String::new()),
        };
        let mut target = step.target.map_or(DEAD.into(), |target| self.dfa_names.of(target));
        if step.is_new {
            target += " (new)";
        }
        let (moved, closure) = (self.nfa_names.set(&step.moved), self.nfa_names.set(&step.closure));
        Row::from([t, a, moved, closure, target]).marking(marks(step))
    }

    /// The DFA, each of whose states and edges appears at the step that makes it.
    fn growing_dfa(self) -> Graph<'a> {
        let dfa = self.subsets.dfa();
        let mut cells = Vec::new();
        let mut step_of_state = vec![0];
        for t in dfa.states() {
            for a in self.symbols_of(t) {
                cells.push((t.index(), Some(a)));
                if dfa.next(t, a).is_some_and(|target| target.index() == step_of_state.len()) {
                    step_of_state.push(cells.len());
                }
            }
        }
        let step_of_edge =
            move |from, symbol| 1 + cells.partition_point(|&cell| cell < (from, symbol));
        AutomatonView::dfa(dfa, self.dfa_names).growing_graph(
            "dfa",
            move |state| step_of_state[state],
            step_of_edge,
        )
    }

    fn label(self, symbol: Symbol) -> String {
        self.nfa.alphabet().set(symbol).to_string()
    }
}

fn marks(step: &Step) -> Vec<Mark> {
    let mut marks = Vec::new();
    for (states, tone) in
        [(&*step.members, Tone::Second), (&step.closure, Tone::Third), (&step.moved, Tone::Main)]
    {
        marks.extend(states.iter().map(|state| Mark::Node(NFA_PANEL, state.index(), tone)));
    }
    if let Some((t, _)) = step.from {
        marks.push(Mark::Node(DFA_PANEL, t.index(), Tone::Second));
    }
    if let Some(target) = step.target {
        marks.push(Mark::Node(DFA_PANEL, target.index(), Tone::Main));
        if let Some((t, _)) = step.from {
            marks.push(Mark::Edge(DFA_PANEL, t.index(), target.index()));
        }
    }
    marks
}
