//! An automaton or a regular expression for the language of another.
//!
//! A shortest word tells two languages apart. If one change to the student's DFA would make it right,
//! that change is the mistake, and the other states keep their marks.

use super::{Marks, mistake};
use complab_lexer::{Dfa, Nfa, State, difference, minimise, subset_construction};
use complab_source::{Limit, counted};
use std::collections::BTreeSet;

/// The marks of an automaton.
pub struct Verdict {
    /// A unit is a state. A regular expression is right or wrong as a whole.
    pub marks: Marks,
    /// A shortest word on which the two differ.
    pub witness: Option<String>,
    /// Why the answer is no DFA, if it is none.
    pub not_deterministic: Option<String>,
    /// Why it is not the minimal DFA.
    pub not_minimal: Option<String>,
}

/// The largest table, in cells, in which each single change is tried.
const MOST_CELLS: usize = 120;

/// `names` are those of the answer's states. A regular expression has none.
pub fn mark(
    problem: &Nfa,
    answer: &Nfa,
    names: Option<&[String]>,
    max_states: usize,
) -> Result<Verdict, Limit> {
    let right = minimise(subset_construction(problem, max_states)?.dfa());
    let theirs = minimise(subset_construction(answer, max_states)?.dfa());
    let not_deterministic = match names {
        Some(names) => choice_in(answer, names),
        None => Some("it is a regular expression".into()),
    };
    let mut not_minimal =
        not_deterministic.clone().or_else(|| surplus(answer, names?, theirs.dfa()));

    let mut marks = Marks::default();
    marks.tally.total = names.map_or(1, <[String]>::len);
    let Some(found) = difference(right.dfa(), theirs.dfa(), max_states)? else {
        return Ok(Verdict { marks, witness: None, not_deterministic, not_minimal });
    };
    let word =
        if found.word.is_empty() { "ε".into() } else { found.word.escape_debug().to_string() };
    let (expected, given) =
        if found.in_first { ("accepted", "rejected") } else { ("rejected", "accepted") };
    let reason = format!(
        "`{word}` must be {expected}, and yours has it {given}; no shorter word tells them apart"
    );

    let table = names
        .filter(|_| not_deterministic.is_none())
        .and_then(|names| Table::new(answer, right.dfa(), names));
    match table.and_then(|mut table| table.one_change(right.dfa())) {
        Some(mut change) => {
            change.reason = format!("{reason}. With this one change, your automaton is right");
            marks.charge(change);
            // The slip may make two states alike. What counts is how many there are, with a dead one.
            not_minimal =
                not_minimal.filter(|_| marks.tally.total > right.dfa().states().len() + 1);
        }
        None => {
            marks.tally.wrong = marks.tally.total;
            marks.mistakes.push(mistake(word, given, expected, reason));
        }
    }
    Ok(Verdict { marks, witness: Some(found.word), not_deterministic, not_minimal })
}

fn choice_in(nfa: &Nfa, names: &[String]) -> Option<String> {
    for state in nfa.states() {
        let name = &names[state.index()];
        if !nfa.epsilon_moves(state).is_empty() {
            return Some(format!("state {name} has an ε move"));
        }
        for (symbol, targets) in nfa.steps(&[state]) {
            if targets.len() > 1 {
                return Some(format!(
                    "state {name} has {} moves on {}",
                    targets.len(),
                    nfa.alphabet().set(symbol)
                ));
            }
        }
    }
    None
}

/// The states that a DFA has beyond its `minimal` one. It may have one dead state, or none.
fn surplus(dfa: &Nfa, names: &[String], minimal: &Dfa) -> Option<String> {
    // For each state of the minimal DFA, and last for the dead state: the student's.
    let mut owners: Vec<Option<State>> = vec![None; minimal.states().len() + 1];
    let (mut pending, mut seen) =
        (vec![(dfa.start(), Some(Dfa::START))], BTreeSet::from([dfa.start()]));
    while let Some((state, twin)) = pending.pop() {
        let place = twin.map_or(minimal.states().len(), State::index);
        if let Some(other) = owners[place].replace(state) {
            let (one, other) = (&names[other.index()], &names[state.index()]);
            return Some(format!(
                "no word tells the states {one} and {other} apart, so they can be merged"
            ));
        }
        for (symbol, targets) in dfa.steps(&[state]) {
            let letter = dfa.alphabet().set(symbol).example();
            if seen.insert(targets[0]) {
                pending.push((
                    targets[0],
                    twin.zip(letter).and_then(|(twin, c)| minimal.read(twin, c)),
                ));
            }
        }
    }
    let unreached = names.len() - seen.len();
    (unreached > 0).then(|| format!("no word leads to {}", counted(unreached, "state")))
}

/// The student's DFA, in a form that can be changed.
struct Table<'a> {
    names: &'a [String],
    letters: Vec<char>,
    start: usize,
    moves: Vec<Vec<Option<usize>>>,
    accepts: Vec<bool>,
}

impl<'a> Table<'a> {
    fn new(dfa: &Nfa, right: &Dfa, names: &'a [String]) -> Option<Table<'a>> {
        let mut letters = BTreeSet::new();
        for alphabet in [dfa.alphabet(), right.alphabet()] {
            for symbol in alphabet.symbols() {
                let ranges = alphabet.set(symbol).ranges();
                letters
                    .extend(ranges.iter().flat_map(|&(low, high)| low..=high).take(MOST_CELLS + 1));
            }
        }
        if letters.len() * names.len() > MOST_CELLS || right.states().len() > MOST_CELLS {
            return None;
        }
        let mut moves = Vec::new();
        for state in dfa.states() {
            let steps = dfa.steps(&[state]);
            let target = |&letter: &char| {
                let symbol = dfa.alphabet().symbol_of(letter)?;
                steps.iter().find(|(own, _)| *own == symbol).map(|(_, targets)| targets[0].index())
            };
            moves.push(letters.iter().map(target).collect());
        }
        let accepts = dfa.states().map(|state| dfa.accepts(state).is_some()).collect();
        Some(Table {
            names,
            letters: letters.into_iter().collect(),
            start: dfa.start().index(),
            moves,
            accepts,
        })
    }

    fn is_right(&self, right: &Dfa) -> bool {
        let start = (Some(self.start), Some(Dfa::START));
        let (mut pending, mut seen) = (vec![start], BTreeSet::from([start]));
        while let Some((own, twin)) = pending.pop() {
            if own.is_some_and(|own| self.accepts[own])
                != twin.is_some_and(|twin| right.accepts(twin).is_some())
            {
                return false;
            }
            for (column, &letter) in self.letters.iter().enumerate() {
                let next = (
                    own.and_then(|own| self.moves[own][column]),
                    twin.and_then(|twin| right.read(twin, letter)),
                );
                if seen.insert(next) {
                    pending.push(next);
                }
            }
        }
        true
    }

    /// The one cell that must change, if one is enough.
    fn one_change(&mut self, right: &Dfa) -> Option<complab_parser::Mistake> {
        let names = self.names;
        let shown = |target: Option<usize>| target.map_or("", |state| &names[state]);
        for (state, name) in names.iter().enumerate() {
            self.accepts[state] ^= true;
            if self.is_right(right) {
                let kind = |accepts| if accepts { "accepting" } else { "not accepting" };
                return Some(mistake(
                    format!("state {name}"),
                    kind(!self.accepts[state]),
                    kind(self.accepts[state]),
                    "",
                ));
            }
            self.accepts[state] ^= true;

            for column in 0..self.letters.len() {
                let given = self.moves[state][column];
                for target in [None].into_iter().chain((0..names.len()).map(Some)) {
                    self.moves[state][column] = target;
                    if self.is_right(right) {
                        let place = format!("δ({name}, {})", self.letters[column].escape_debug());
                        return Some(mistake(place, shown(given), shown(target), ""));
                    }
                }
                self.moves[state][column] = given;
            }
        }
        None
    }
}
