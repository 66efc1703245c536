//! NFAs and DFAs as transition tables, as pictures and as JSON.

use crate::json::Json;
use complab_lexer::{Alphabet, Dfa, Nfa, State, Symbol};
use complab_report::{Direction, Edge, Graph, Grid, GridRow, Node, Shape};

/// The name of the dead state, which is the empty set.
pub const DEAD: &str = "∅";

/// The names of an automaton's states.
pub enum Names {
    /// 0, 1, 2, …
    Numbers,
    /// A, B, … Z, AA, AB, …
    Letters,
    /// D0, D1, D2, …, for a DFA whose NFA has used the letters.
    Prefixed,
    Given(Vec<String>),
}

impl Names {
    pub fn of(&self, state: State) -> String {
        match self {
            Names::Numbers => state.index().to_string(),
            Names::Letters => letters(state.index()),
            Names::Prefixed => format!("D{}", state.index()),
            Names::Given(names) => names[state.index()].clone(),
        }
    }

    pub fn list(&self, states: &[State]) -> Vec<String> {
        states.iter().map(|&state| self.of(state)).collect()
    }

    /// `{0, 1, 2}`
    pub fn set(&self, states: &[State]) -> String {
        if states.is_empty() {
            DEAD.into()
        } else {
            format!("{{{}}}", self.list(states).join(", "))
        }
    }
}

fn letters(index: usize) -> String {
    let last = char::from(b'A' + (index % 26) as u8);
    if index < 26 { last.into() } else { format!("{}{last}", letters(index / 26 - 1)) }
}

/// A column after the states' names: its head, and the text for each state.
pub type ExtraColumn<'a> = (&'static str, Box<dyn Fn(State) -> String + 'a>);

/// An automaton with names for its states. A state is known by its index, since the dead state has
/// no [`State`].
#[derive(Clone, Copy)]
pub struct AutomatonView<'a> {
    kind: Kind<'a>,
    names: &'a Names,
}

#[derive(Clone, Copy)]
enum Kind<'a> {
    Nfa(&'a Nfa),
    /// With the state that missing moves go to, if that is to be shown.
    Dfa(&'a Dfa, Option<usize>),
}

impl<'a> AutomatonView<'a> {
    pub fn nfa(nfa: &'a Nfa, names: &'a Names) -> Self {
        AutomatonView { kind: Kind::Nfa(nfa), names }
    }

    pub fn dfa(dfa: &'a Dfa, names: &'a Names) -> Self {
        AutomatonView { kind: Kind::Dfa(dfa, None), names }
    }

    /// A DFA with a move on every symbol: the missing ones go to a dead state.
    pub fn complete_dfa(dfa: &'a Dfa, names: &'a Names) -> Self {
        let symbol_count = dfa.alphabet().symbols().len();
        if dfa.states().all(|state| dfa.moves(state).count() == symbol_count) {
            return AutomatonView::dfa(dfa, names);
        }
        // The one state of the empty language is the dead state itself.
        let is_empty_language = dfa.states().len() == 1 && dfa.accepts(Dfa::START).is_none();
        let dead = if is_empty_language { 0 } else { dfa.states().len() };
        AutomatonView { kind: Kind::Dfa(dfa, Some(dead)), names }
    }

    pub fn state_count(&self) -> usize {
        match self.kind {
            Kind::Nfa(nfa) => nfa.states().len(),
            Kind::Dfa(dfa, None) => dfa.states().len(),
            Kind::Dfa(_, Some(dead)) => dead + 1,
        }
    }

    pub fn json(&self, json: &mut Json) {
        let labels = self.labels();
        let states = 0..self.state_count();
        json.set("state_count", self.state_count());
        json.set("start", self.name(self.start()));
        json.array(
            "accepting",
            states.clone().filter(|&index| self.is_accepting(index)).map(|index| self.name(index)),
        );

        let transitions = states
            .flat_map(|from| self.single_moves(from).into_iter().map(move |edge| (from, edge)));
        json.objects("transitions", transitions, |json, (from, (symbol, to))| {
            json.set("from", self.name(from));
            json.set("symbol", symbol.map_or("ε", |symbol| &labels[symbol.index()]));
            json.set("to", self.name(to));
        });
    }

    /// The transition table.
    pub fn grid(self, extra: Option<ExtraColumn<'a>>) -> Grid<'a> {
        let mut heads = vec!["State"];
        if let Some((head, _)) = extra {
            heads.push(head);
        }
        let mut columns = self.labels();
        if matches!(self.kind, Kind::Nfa(nfa) if nfa.has_epsilon_moves()) {
            columns.push("ε".into());
        }
        let rows = (0..self.state_count()).map(move |index| self.grid_row(index, extra.as_ref()));
        Grid::new(&heads, columns, rows).with_empty("-")
    }

    fn grid_row(&self, index: usize, extra: Option<&ExtraColumn>) -> GridRow {
        let start_mark = if index == self.start() { '→' } else { ' ' };
        let accepting_mark = if self.is_accepting(index) { '*' } else { ' ' };
        let mut heads = vec![format!("{start_mark}{accepting_mark}{}", self.name(index))];
        if let Some((_, describe)) = extra {
            heads.push(self.state(index).map_or("dead".into(), describe));
        }

        let mut row = GridRow::new(heads);
        let epsilon_column = self.alphabet().symbols().len();
        for (symbol, targets) in self.moves(index) {
            let names: Vec<String> = targets.into_iter().map(|target| self.name(target)).collect();
            let text = match self.kind {
                Kind::Nfa(_) => format!("{{{}}}", names.join(", ")),
                Kind::Dfa(..) => names.join(", "),
            };
            row.set(symbol.map_or(epsilon_column, Symbol::index), text, false);
        }
        row
    }

    /// The picture.
    pub fn graph(self, name: &str) -> Graph<'a> {
        self.captioned_graph(name, |_| None)
    }

    /// The picture, with small print beside some states.
    pub fn captioned_graph(
        self,
        name: &str,
        caption: impl Fn(State) -> Option<String> + 'a,
    ) -> Graph<'a> {
        let node = move |index| {
            self.node(index).with_lines(Vec::from_iter(self.state(index).and_then(&caption)))
        };
        let edges = move |from| self.edges(from).into_iter().map(|(edge, _)| edge).collect();
        Graph::new(name, Direction::Right, self.state_count(), node, edges)
            .starting_at(self.start())
    }

    /// A picture whose states appear at the given steps. So do its edges, by their source and their
    /// first symbol.
    pub fn growing_graph(
        self,
        name: &str,
        node_step: impl Fn(usize) -> usize + 'a,
        edge_step: impl Fn(usize, Option<Symbol>) -> usize + 'a,
    ) -> Graph<'a> {
        let node = move |index| self.node(index).shown_from(node_step(index));
        let edges = move |from| {
            let edges = self.edges(from).into_iter();
            edges.map(|(edge, symbol)| edge.shown_from(edge_step(from, symbol))).collect()
        };
        Graph::new(name, Direction::Right, self.state_count(), node, edges)
            .starting_at(self.start())
    }

    fn node(&self, index: usize) -> Node {
        let shape = if self.is_accepting(index) { Shape::DoubleCircle } else { Shape::Circle };
        Node::new(self.name(index), shape)
    }

    /// One edge for all the moves to each target, with the first of their symbols.
    fn edges(&self, from: usize) -> Vec<(Edge, Option<Symbol>)> {
        let mut moves = self.single_moves(from);
        moves.sort_unstable_by_key(|&(symbol, target)| (target, symbol));

        let mut edges = Vec::new();
        for parallel in moves.chunk_by(|a, b| a.1 == b.1) {
            let (first_symbol, target) = parallel[0];
            let symbols: Vec<Symbol> = parallel.iter().filter_map(|&(symbol, _)| symbol).collect();
            let mut labels = self.edge_labels(&symbols);
            if first_symbol.is_none() {
                labels.insert(0, "ε".into());
            }
            edges.push((Edge::new(target, labels.join(", ")), symbols.first().copied()));
        }
        edges
    }

    /// Up to three single characters are listed. Anything else becomes one class, such as `[a-z]`.
    fn edge_labels(&self, symbols: &[Symbol]) -> Vec<String> {
        if symbols.len() <= 3 {
            let labels: Vec<String> =
                symbols.iter().map(|&symbol| self.alphabet().set(symbol).to_string()).collect();
            if labels.iter().all(|label| label.chars().count() == 1) {
                return labels;
            }
        }
        vec![self.alphabet().union(symbols.iter().copied()).to_string()]
    }

    /// A state's targets on each symbol that has any. The symbol `None` is ε.
    fn moves(&self, index: usize) -> Vec<(Option<Symbol>, Vec<usize>)> {
        let indices =
            |states: &[State]| states.iter().map(|state| state.index()).collect::<Vec<_>>();
        let mut moves = Vec::new();
        match (self.kind, self.state(index)) {
            (Kind::Nfa(nfa), Some(state)) => {
                for (symbol, targets) in nfa.steps(&[state]) {
                    moves.push((Some(symbol), indices(&targets)));
                }
                let mut targets = indices(nfa.epsilon_moves(state));
                targets.sort_unstable();
                targets.dedup();
                if !targets.is_empty() {
                    moves.push((None, targets));
                }
            }
            (Kind::Nfa(_), None) => {}
            (Kind::Dfa(dfa, dead), state) => {
                for symbol in dfa.alphabet().symbols() {
                    let target = state.and_then(|state| dfa.next(state, symbol));
                    if let Some(target) = target.map(State::index).or(dead) {
                        moves.push((Some(symbol), vec![target]));
                    }
                }
            }
        }
        moves
    }

    pub fn single_moves(&self, index: usize) -> Vec<(Option<Symbol>, usize)> {
        let mut pairs = Vec::new();
        for (symbol, targets) in self.moves(index) {
            pairs.extend(targets.into_iter().map(|target| (symbol, target)));
        }
        pairs
    }

    pub fn is_accepting(&self, index: usize) -> bool {
        match (self.kind, self.state(index)) {
            (Kind::Nfa(nfa), Some(state)) => nfa.accepts(state).is_some(),
            (Kind::Dfa(dfa, _), Some(state)) => dfa.accepts(state).is_some(),
            (_, None) => false,
        }
    }

    pub fn alphabet(&self) -> &'a Alphabet {
        match self.kind {
            Kind::Nfa(nfa) => nfa.alphabet(),
            Kind::Dfa(dfa, _) => dfa.alphabet(),
        }
    }

    pub fn start(&self) -> usize {
        match self.kind {
            Kind::Nfa(nfa) => nfa.start().index(),
            Kind::Dfa(..) => Dfa::START.index(),
        }
    }

    /// `None` for the dead state.
    fn state(&self, index: usize) -> Option<State> {
        match self.kind {
            Kind::Nfa(nfa) => nfa.state(index),
            Kind::Dfa(dfa, _) => dfa.state(index),
        }
    }

    pub fn name(&self, index: usize) -> String {
        self.state(index).map_or(DEAD.into(), |state| self.names.of(state))
    }

    fn labels(&self) -> Vec<String> {
        self.alphabet().symbols().map(|symbol| self.alphabet().set(symbol).to_string()).collect()
    }
}
