//! DFA minimisation (Hopcroft, "An n log n algorithm for minimizing states in a finite automaton",
//! 1971).
//!
//! The paper wants a complete DFA. Here moves may be missing, so states that cannot reach
//! acceptance are set aside first and every initial group serves as a splitter (as in Valmari and
//! Lehtinen, 2008).

use crate::dfa::{Dfa, NO_MOVE};
use crate::{State, Symbol};
use complab_source::Lists;
use std::ops::Range;

/// A minimal DFA, and the states that each of its states merges.
#[derive(Clone, Debug)]
pub struct Minimal {
    pub(crate) dfa: Dfa,
    merged: Lists<State>,
}

impl Minimal {
    /// The automaton. That of the empty language has one state and no move.
    pub fn dfa(&self) -> &Dfa {
        &self.dfa
    }

    /// The states of the original DFA that `state` stands for, in order.
    pub fn merged(&self, state: State) -> &[State] {
        &self.merged[state.index()]
    }
}

/// One step of minimisation: a group falls in two.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Split<'a> {
    /// The symbol that tells the halves apart.
    pub symbol: Symbol,
    /// The group that one half moves into, as it was when its turn came.
    pub splitter: &'a [State],
    /// The half that moves into `splitter` on `symbol`.
    pub inside: &'a [State],
    /// The half that does not.
    pub outside: &'a [State],
}

/// The smallest DFA that gives every word the class that `dfa` gives it.
pub fn minimise(dfa: &Dfa) -> Minimal {
    minimise_observed(dfa, |_| {})
}

/// [`minimise`], telling `observer` of each split.
pub fn minimise_observed(dfa: &Dfa, mut observer: impl FnMut(Split)) -> Minimal {
    let edges = dfa
        .states()
        .flat_map(|from| dfa.moves(from).map(move |(symbol, to)| (to.index(), (symbol, from))));
    let incoming = Lists::grouped(dfa.states().len(), edges);
    let mut partition = Partition::by_class(dfa, live_states(dfa, &incoming));

    let mut sources: Vec<Vec<State>> = vec![Vec::new(); dfa.alphabet.symbols().len()];
    let (mut splitter, mut symbols, mut touched) = (Vec::new(), Vec::new(), Vec::new());
    // A split gives the new number to the smaller half, so going through the numbers is Hopcroft's
    // work list.
    let mut next = 0;
    while let Some(group) = partition.groups.get(next) {
        next += 1;
        splitter.clear();
        splitter.extend_from_slice(&partition.states[group.range()]);
        for &(symbol, from) in splitter.iter().flat_map(|state| &incoming[state.index()]) {
            if sources[symbol.index()].is_empty() {
                symbols.push(symbol);
            }
            sources[symbol.index()].push(from);
        }
        symbols.sort_unstable();
        for symbol in symbols.drain(..) {
            sources[symbol.index()].drain(..).for_each(|state| partition.mark(state, &mut touched));
            for group in touched.drain(..) {
                if let Some((inside, outside)) = partition.split(group) {
                    let (inside, outside) = (&partition.states[inside], &partition.states[outside]);
                    observer(Split { symbol, splitter: &splitter, inside, outside });
                }
            }
        }
    }
    quotient(dfa, &partition)
}

/// The states from which an accepting state can be reached.
fn live_states(dfa: &Dfa, incoming: &Lists<(Symbol, State)>) -> Vec<State> {
    let mut is_live: Vec<bool> = dfa.accepts.iter().map(Option::is_some).collect();
    let mut pending: Vec<State> = dfa.states().filter(|state| is_live[state.index()]).collect();
    while let Some(state) = pending.pop() {
        let sources = incoming[state.index()].iter().map(|&(_, from)| from);
        pending.extend(sources.filter(|from| !std::mem::replace(&mut is_live[from.index()], true)));
    }
    dfa.states().filter(|state| is_live[state.index()]).collect()
}

/// A run of `Partition::states`, of which those before `marked_end` are marked.
#[derive(Clone, Copy)]
struct Group {
    start: u32,
    marked_end: u32,
    end: u32,
}

impl Group {
    fn new(start: u32, end: u32) -> Group {
        Group { start, marked_end: start, end }
    }

    fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

const DEAD: u32 = u32::MAX;

struct Partition {
    states: Vec<State>,
    groups: Vec<Group>,
    group_of: Vec<u32>,
    place_of: Vec<u32>,
}

impl Partition {
    fn by_class(dfa: &Dfa, mut states: Vec<State>) -> Partition {
        states.sort_by_key(|&state| dfa.accepts(state).unwrap_or(u32::MAX));
        let (mut group_of, mut place_of) =
            (vec![DEAD; dfa.accepts.len()], vec![0; dfa.accepts.len()]);
        let mut groups = Vec::new();
        let mut place = 0;
        for run in states.chunk_by(|&a, &b| dfa.accepts(a) == dfa.accepts(b)) {
            groups.push(Group::new(place, place + run.len() as u32));
            for state in run {
                (group_of[state.index()], place_of[state.index()]) =
                    (groups.len() as u32 - 1, place);
                place += 1;
            }
        }
        Partition { states, groups, group_of, place_of }
    }

    fn mark(&mut self, state: State, touched: &mut Vec<u32>) {
        let number = self.group_of[state.index()];
        let group = &mut self.groups[number as usize];
        if group.end - group.start == 1 {
            return;
        }
        if group.marked_end == group.start {
            touched.push(number);
        }
        let (from, to) = (self.place_of[state.index()], group.marked_end);
        group.marked_end += 1;
        self.place_of[self.states[to as usize].index()] = from;
        self.place_of[state.index()] = to;
        self.states.swap(from as usize, to as usize);
    }

    /// Parts a group's marked states from its others, if it has both, and returns where the two
    /// halves stand.
    fn split(&mut self, number: u32) -> Option<(Range<usize>, Range<usize>)> {
        let Group { start, marked_end, end } = self.groups[number as usize];
        let (marked, others) = (Group::new(start, marked_end), Group::new(marked_end, end));
        let (smaller, larger) = if marked_end - start <= end - marked_end {
            (marked, others)
        } else {
            (others, marked)
        };
        self.groups[number as usize] = larger;
        if marked_end == end {
            return None;
        }
        self.states[smaller.range()]
            .iter()
            .for_each(|state| self.group_of[state.index()] = self.groups.len() as u32);
        self.groups.push(smaller);
        Some((marked.range(), others.range()))
    }
}

/// The DFA with one state for each group.
fn quotient(dfa: &Dfa, partition: &Partition) -> Minimal {
    let alphabet = dfa.alphabet.clone();
    if partition.groups.is_empty() {
        let merged = Lists::grouped(1, dfa.states().map(|state| (0, state)));
        return Minimal {
            dfa: Dfa {
                table: vec![NO_MOVE; alphabet.symbols().len()],
                alphabet,
                accepts: vec![None],
            },
            merged,
        };
    }
    let live = dfa.states().filter(|state| partition.group_of[state.index()] != DEAD);
    let mut number_of_group = vec![NO_MOVE; partition.groups.len()];
    let mut representatives = Vec::new();
    for state in live.clone() {
        let number = &mut number_of_group[partition.group_of[state.index()] as usize];
        if *number == NO_MOVE {
            *number = representatives.len() as u32;
            representatives.push(state);
        }
    }
    let number_of =
        |state: State| number_of_group.get(partition.group_of[state.index()] as usize).copied();
    let mut table = Vec::with_capacity(representatives.len() * alphabet.symbols().len());
    for &state in &representatives {
        table.extend(
            alphabet
                .symbols()
                .map(|symbol| dfa.next(state, symbol).and_then(number_of).unwrap_or(NO_MOVE)),
        );
    }
    let accepts = representatives.iter().map(|&state| dfa.accepts(state)).collect();
    let members = live.filter_map(|state| Some((number_of(state)? as usize, state)));
    Minimal {
        merged: Lists::grouped(representatives.len(), members),
        dfa: Dfa { alphabet, table, accepts },
    }
}
