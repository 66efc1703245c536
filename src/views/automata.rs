//! NFAs and DFAs as transition tables, as pictures and as JSON.

use crate::json::Object;
use complab_lexer::{Alphabet, Dfa, Nfa, State, Symbol, Walk};
use complab_report::{Direction, Edge, Graph, Grid, GridRow, Node, Shape};
use serde_json::json;
use std::io;

/// A, B, … Z, AA, AB, …
pub fn letters(mut index: usize) -> String {
    let mut name = Vec::new();
    loop {
        name.push(char::from(b'A' + (index % 26) as u8));
        match (index / 26).checked_sub(1) {
            Some(rest) => index = rest,
            None => return name.into_iter().rev().collect(),
        }
    }
}

pub const DEAD: &str = "∅";

pub type Names<'a> = &'a dyn Fn(State) -> String;

type Describe<'a> = Box<dyn Fn(State) -> String + 'a>;

/// `{0, 1, 2}`
pub fn set(states: &[State], name: Names) -> String {
    if states.is_empty() {
        DEAD.into()
    } else {
        format!("{{{}}}", states.iter().map(|&state| name(state)).collect::<Vec<_>>().join(", "))
    }
}

/// One state of either kind of automaton. A move on `None` is an ε move.
struct Row {
    name: String,
    is_accepting: bool,
    moves: Vec<(Option<Symbol>, Vec<usize>)>,
}

/// An automaton with names for its states.
#[derive(Clone, Copy)]
pub struct View<'a> {
    kind: Kind<'a>,
    name: Names<'a>,
}

#[derive(Clone, Copy)]
enum Kind<'a> {
    Nfa(&'a Nfa),
    /// With the state that missing moves go to, if that is to be shown.
    Dfa(&'a Dfa, Option<usize>),
}

impl<'a> View<'a> {
    pub fn nfa(nfa: &'a Nfa, name: Names<'a>) -> Self {
        View { kind: Kind::Nfa(nfa), name }
    }

    pub fn dfa(dfa: &'a Dfa, name: Names<'a>, complete: bool) -> Self {
        let lacks_move = complete
            && dfa.states().any(|state| dfa.moves(state).count() < dfa.alphabet().symbols().len());
        // The one state of the empty language is the dead state itself.
        let is_dead = dfa.states().len() == 1 && dfa.accepts(Dfa::START).is_none();
        View {
            kind: Kind::Dfa(dfa, lacks_move.then(|| if is_dead { 0 } else { dfa.states().len() })),
            name,
        }
    }

    pub fn count(&self) -> usize {
        match self.kind {
            Kind::Nfa(nfa) => nfa.states().len(),
            Kind::Dfa(dfa, dead) => dfa.states().len().max(dead.map_or(0, |dead| dead + 1)),
        }
    }

    fn alphabet(&self) -> &'a Alphabet {
        match self.kind {
            Kind::Nfa(nfa) => nfa.alphabet(),
            Kind::Dfa(dfa, _) => dfa.alphabet(),
        }
    }

    fn start(&self) -> usize {
        if let Kind::Nfa(nfa) = self.kind { nfa.start().index() } else { Dfa::START.index() }
    }

    /// `None` for the dead state.
    fn state(&self, index: usize) -> Option<State> {
        match self.kind {
            Kind::Nfa(nfa) => nfa.state(index),
            Kind::Dfa(dfa, _) => dfa.state(index),
        }
    }

    fn name_of(&self, index: usize) -> String {
        self.state(index).map_or(DEAD.into(), self.name)
    }

    fn row(&self, index: usize) -> Row {
        let indices =
            |states: &[State]| states.iter().map(|state| state.index()).collect::<Vec<_>>();
        let (is_accepting, moves) = match (self.kind, self.state(index)) {
            (Kind::Nfa(nfa), Some(state)) => {
                let mut epsilon = indices(nfa.epsilon_moves(state));
                epsilon.sort_unstable();
                epsilon.dedup();
                let moves = nfa
                    .steps(&[state])
                    .into_iter()
                    .map(|(symbol, targets)| (Some(symbol), indices(&targets)));
                (
                    nfa.accepts(state).is_some(),
                    moves.chain((!epsilon.is_empty()).then_some((None, epsilon))).collect(),
                )
            }
            (Kind::Nfa(_), None) => (false, Vec::new()),
            (Kind::Dfa(dfa, dead), state) => {
                let target = |symbol| {
                    state.and_then(|state| dfa.next(state, symbol)).map(State::index).or(dead)
                };
                let moves = dfa
                    .alphabet()
                    .symbols()
                    .filter_map(|symbol| Some((Some(symbol), vec![target(symbol)?])));
                (state.is_some_and(|state| dfa.accepts(state).is_some()), moves.collect())
            }
        };
        Row { name: self.name_of(index), is_accepting, moves }
    }

    fn labels(&self) -> Vec<String> {
        self.alphabet().symbols().map(|symbol| self.alphabet().set(symbol).to_string()).collect()
    }

    /// The transition table. `extra` adds a column after the names, such as each state's set.
    pub fn grid(self, extra: Option<(&str, Describe<'a>)>) -> Grid<'a> {
        let mut columns = self.labels();
        let epsilon = columns.len();
        let is_nfa = matches!(self.kind, Kind::Nfa(_));
        columns.extend(
            matches!(self.kind, Kind::Nfa(nfa) if nfa.has_epsilon_moves()).then(|| "ε".into()),
        );
        let heads: Vec<&str> =
            ["State"].into_iter().chain(extra.as_ref().map(|(head, _)| *head)).collect();
        let extra = extra.map(|(_, text)| text);
        let rows = (0..self.count()).map(move |index| {
            let Row { name, is_accepting, moves } = self.row(index);
            let marks = [["  ", " *"], ["→ ", "→*"]][usize::from(index == self.start())]
                [usize::from(is_accepting)];
            let extra = extra.as_ref().map(|text| self.state(index).map_or("dead".into(), text));
            let mut row = GridRow::new([format!("{marks}{name}")].into_iter().chain(extra));
            for (symbol, targets) in moves {
                let names = targets
                    .iter()
                    .map(|&target| self.name_of(target))
                    .collect::<Vec<_>>()
                    .join(", ");
                row.set(
                    symbol.map_or(epsilon, Symbol::index),
                    if is_nfa { format!("{{{names}}}") } else { names },
                    false,
                );
            }
            row
        });
        Grid::new(&heads, columns, rows).with_empty("-")
    }

    /// The moves between each two states as one edge, in the order of their first symbols.
    fn edges(&self, index: usize) -> Vec<(usize, Option<Symbol>, String)> {
        let mut pairs: Vec<(usize, Option<Symbol>)> = self
            .row(index)
            .moves
            .into_iter()
            .flat_map(|(symbol, targets)| targets.into_iter().map(move |target| (target, symbol)))
            .collect();
        pairs.sort_unstable();
        let edge = |run: &[(usize, Option<Symbol>)]| {
            let symbols = || run.iter().filter_map(|&(_, symbol)| symbol);
            let apart: Vec<String> =
                symbols().take(4).map(|symbol| self.alphabet().set(symbol).to_string()).collect();
            let is_plain = apart.len() < 4 && apart.iter().all(|label| label.chars().count() == 1);
            let labels =
                if is_plain { apart } else { vec![self.alphabet().union(symbols()).to_string()] };
            let epsilon = run[0].1.is_none().then(|| "ε".to_string());
            (
                run[0].0,
                symbols().next(),
                epsilon.into_iter().chain(labels).collect::<Vec<_>>().join(", "),
            )
        };
        pairs.chunk_by(|a, b| a.0 == b.0).map(edge).collect()
    }

    /// The picture. `caption` gives the small print beside a state.
    pub fn graph(self, name: &str, caption: impl Fn(State) -> Option<String> + 'a) -> Graph<'a> {
        self.growing_graph(name, caption, |_| 0, |_, _| 0)
    }

    /// A picture whose states, and whose edges by their source and first symbol, appear at the
    /// given steps.
    pub fn growing_graph(
        self,
        name: &str,
        caption: impl Fn(State) -> Option<String> + 'a,
        node_step: impl Fn(usize) -> usize + 'a,
        edge_step: impl Fn(usize, Option<Symbol>) -> usize + 'a,
    ) -> Graph<'a> {
        let node = move |index| {
            let Row { name, is_accepting, .. } = self.row(index);
            let node =
                Node::new(name, if is_accepting { Shape::DoubleCircle } else { Shape::Circle });
            node.with_lines(self.state(index).and_then(&caption).into_iter().collect())
                .shown_from(node_step(index))
        };
        let edges = move |from| {
            self.edges(from)
                .into_iter()
                .map(|(to, first, label)| Edge::new(to, label).shown_from(edge_step(from, first)))
                .collect()
        };
        Graph::new(name, Direction::Right, self.count(), node, edges).starting_at(self.start())
    }

    pub fn json(&self, object: &mut Object) -> io::Result<()> {
        let labels = self.labels();
        object.set("state_count", self.count())?;
        object.set("start", self.name_of(self.start()))?;
        object.array(
            "accepting",
            (0..self.count())
                .map(|index| self.row(index))
                .filter(|row| row.is_accepting)
                .map(|row| row.name),
        )?;
        let moves = (0..self.count()).map(|index| self.row(index)).flat_map(
            |Row { name, moves, .. }| {
                let pairs = moves.into_iter().flat_map(|(symbol, targets)| {
                    targets.into_iter().map(move |target| (symbol, target))
                });
                pairs.map(move |pair| (name.clone(), pair))
            },
        );
        object.objects("transitions", moves, |object, (from, (symbol, target))| {
            object.set("from", from)?;
            object.set("symbol", symbol.map_or("ε", |symbol| &labels[symbol.index()]))?;
            object.set("to", self.name_of(target))
        })
    }
}

/// Each symbol's label with its exact ranges, since a label may be cut short.
pub fn alphabet_json(object: &mut Object, alphabet: &Alphabet) -> io::Result<()> {
    object.array(
        "alphabet",
        alphabet
            .symbols()
            .map(|symbol| alphabet.set(symbol))
            .map(|set| json!({"symbol": set.to_string(), "ranges": set.ranges()})),
    )
}

/// `A -a→ B -b→ C`, with the middle of a long path left out.
pub fn path(walk: &Walk, word: &str, name: Names) -> String {
    const ENDS: usize = 20;
    let count = walk.states.len() - 1;
    let steps = word
        .chars()
        .zip(&walk.states[1..])
        .enumerate()
        .filter(|&(at, _)| at <= ENDS || at + ENDS >= count);
    let step = |(at, (c, &state)): (usize, (char, &State))| {
        if at == ENDS && count > 2 * ENDS + 1 {
            " …".into()
        } else {
            format!(" -{c}→ {}", name(state))
        }
    };
    name(walk.states[0]) + &steps.map(step).collect::<String>()
}

/// Why the DFA did not accept: where it stopped, and what it wanted there.
pub fn rejection(dfa: &Dfa, walk: &Walk, name: Names) -> String {
    let last = walk.states[walk.states.len() - 1];
    let wanted = dfa.alphabet().union(dfa.moves(last).map(|(symbol, _)| symbol));
    let wanted = match (wanted.ranges().is_empty(), dfa.accepts(last).is_some()) {
        (true, true) => "wanted the word to end".into(),
        (true, false) => "no word is accepted".into(),
        (false, true) => format!("wanted {wanted}, or the end"),
        (false, false) => format!("wanted {wanted}"),
    };
    match walk.stuck_on {
        Some(c) => format!(
            "{} has no move on `{c}`, character {}; {wanted}",
            name(last),
            walk.states.len()
        ),
        None => format!("the word ends in {}, which does not accept; {wanted}", name(last)),
    }
}
